using Sso.Functions.Endpoints.Account;
using Sso.Functions.Endpoints.SignIn;
using Sso.Functions.Identity.Providers;
using Sso.Functions.Platform.Providers;

namespace Sso.Functions.Endpoints.Providers;

/// <summary>Takes a provider's answer.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class ProviderCallback(
    ProviderSteps steps,
    ProviderTickets tickets,
    ProviderSignIn signIn,
    ProviderLinks links,
    BrowserSignIn browser,
    Destinations destinations,
    Visitors visitors,
    Cookies cookies)
{
    // LINE writes its errors in capitals.
    private static readonly HashSet<string> Refusals =
        new(["access_denied", "consent_required", "login_required"], StringComparer.OrdinalIgnoreCase);
    private static readonly HashSet<string> Outages = new(["server_error", "temporarily_unavailable"], StringComparer.OrdinalIgnoreCase);

    [Function("ProviderCallback")]
    public async Task<IResult> Run(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/auth/{name}/callback")] HttpRequest request, string name)
    {
        var (provider, query) = (steps.Find(name), request.ReadQuery());
        if (query["state"] is not { } state || cookies.Read(request, Cookies.Browser) is not { } secret
            || await tickets.Find(provider.Settings.Name, secret, state) is not { } errand)
        {
            return Reply.Page(new LoginPage { Destination = new("/"), Problem = ProviderSteps.Expired() }, StatusCodes.Status400BadRequest);
        }

        var (destination, visitor) = (await destinations.Read(errand.Next), await visitors.Peek(request));
        return await steps.Run(request, provider, destination, errand, async () =>
        {
            if (await tickets.Spend(provider.Settings.Name, secret, state) is not { } trip)
            {
                // The Back button, or a reload.
                return visitor is not null && destination.Accepts(visitor) ? Reply.Redirect(destination.Next) : throw ProviderSteps.Expired();
            }

            if (query["error"] is { } error)
            {
                return Refusals.Contains(error)
                    ? ProviderSteps.GiveUp(
                        provider, destination, errand, $"Signing in with {provider.Settings.DisplayName} was cancelled or refused.", 403)
                    : throw new ProviderException($"The callback has the error {ProviderCalls.Loggable(error)}.")
                    { IsOutage = Outages.Contains(error) };
            }

            var code = query["code"] ?? throw new ProviderException("The callback has no code.");
            var account = ProviderAccount.From(provider.Settings, await provider.Identify(code, trip));
            return errand.LinkingSession is null
                ? await SignIn(request, account, destination, needsAddress: !ProviderSteps.IsNamedByApp(provider, destination), secret)
                : await Link(request, account, errand);
        });
    }

    private async Task<IResult> SignIn(
        HttpRequest request, ProviderAccount account, Destination destination, bool needsAddress, string secret) =>
        await signIn.Prove(account, needsAddress, destination.App is null ? await visitors.Peek(request) : null) is var (user, proof)
            ? BrowserSignIn.GoOn(await browser.Complete(request, user, proof), destination)
            : Reply.Redirect(Url.With(destination.Via("/login/address"), ("ticket", await tickets.Hold(account, secret))));

    private async Task<IResult> Link(HttpRequest request, ProviderAccount account, ProviderErrand errand)
    {
        if (await visitors.Peek(request) is not { } visitor || visitor.Session.Id != errand.LinkingSession)
        {
            throw Refusal.Forbidden("Whoever began linking is no longer signed in here.");
        }

        await links.Add(visitor, account.Identity, request.Caller());
        return Done.Linked.Redirect();
    }
}
