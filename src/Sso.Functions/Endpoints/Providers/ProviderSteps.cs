using Microsoft.AspNetCore.Components;
using Sso.Functions.Endpoints.SignIn;
using Sso.Functions.Identity.Providers;
using Sso.Functions.Platform.Providers;

namespace Sso.Functions.Endpoints.Providers;

/// <summary>What the way to a provider and the way back have in common: where each ends when it goes wrong.</summary>
[Singleton]
public sealed partial class ProviderSteps(
    ProviderDirectory directory, ProviderTickets tickets, Cookies cookies, AuditLog audit, ILogger<ProviderSteps> logger)
{
    /// <summary>Whether the app asked for this provider with <c>provider=</c>.</summary>
    public static bool IsNamedByApp(Provider provider, Destination destination) =>
        destination.App is not null && string.Equals(destination.Query["provider"], provider.Settings.Name, StringComparison.OrdinalIgnoreCase);

    public static RefusalException Expired() =>
        Refusal.Invalid("That sign-in has expired, was already used, or began in another browser. Please start again.", "INVALID_STATE");

    /// <summary>An app that asked for the provider hears of it; anyone else gets a page that offers the other ways in.</summary>
    public static IResult GiveUp(Provider provider, Destination destination, ProviderErrand errand, string message, int status) =>
        IsNamedByApp(provider, destination)
            ? Reply.Redirect(destination.CancelUrl!)
            : Reply.Page(PageFor(destination, errand, Refusal.Invalid(message, "PROVIDER_FAILED")), status);

    public Provider Find(string name) => directory.Find(name) ?? throw Refusal.NotFound("That provider is not set up here.");

    public Task<IResult> Leave(HttpRequest request, Provider provider, Destination destination, ProviderErrand errand, ProviderPrompt prompt) =>
        Run(request, provider, destination, errand, async () =>
            Reply.Redirect(await provider.AuthorizeUrl(
                await tickets.Begin(provider.Settings.Name, cookies.BindBrowser(request), errand), prompt)));

    public async Task<IResult> Run(
        HttpRequest request, Provider provider, Destination destination, ProviderErrand errand, Func<Task<IResult>> step)
    {
        try
        {
            return await Reply.Form(request, step, problem => PageFor(destination, errand, problem));
        }
        catch (ProviderException e)
        {
            var name = provider.Settings.DisplayName;
            LogFailure(provider.Settings.Name, e);
            await audit.RecordFailure(
                provider.Settings.Name, null, request.Caller(), e.IsOutage ? "provider unavailable" : "provider's answer refused");
            if (!e.IsOutage)
            {
                return GiveUp(
                    provider, destination, errand, $"{name} did not confirm who you are. Try again, and tell an admin if it keeps happening.", 400);
            }

            request.HttpContext.Response.Headers.RetryAfter = "5";
            return GiveUp(provider, destination, errand, $"{name} is not answering right now. Try again in a moment.", 503);
        }
    }

    private static IComponent PageFor(Destination destination, ProviderErrand errand, RefusalException problem) =>
        errand.LinkingSession is null ? new LoginPage { Destination = destination, Problem = problem } : new NotLinkedPage { Reason = problem.Message };

    [LoggerMessage(LogLevel.Warning, "Signing in at {Provider} failed.")]
    private partial void LogFailure(string provider, Exception exception);
}
