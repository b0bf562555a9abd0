using System.Globalization;
using Sso.Functions.Identity.Providers;
using Sso.Functions.Platform.Providers;

namespace Sso.Functions.Endpoints.Providers;

/// <summary>Sends the browser to a provider.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class ProviderLogin(ProviderSteps steps, Destinations destinations, Visitors visitors, SsoSettings settings, TimeProvider time)
{
    [Function("ProviderLogin")]
    public async Task<IResult> SignIn(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/auth/{name}/login")] HttpRequest request, string name)
    {
        var (provider, query) = (steps.Find(name), request.ReadQuery());
        var destination = (query["redirect"] ?? query["returnUrl"]) is { } url
            ? await destinations.ToReturnUrl(url, query["client_id"])
            : await destinations.Read(query["next"]);
        var prompt = PromptFor(destination, cameByThisProvider: (await visitors.Peek(request))?.Session.Method == provider.Settings.Name);
        return await steps.Leave(request, provider, destination, new ProviderErrand(destination.Next), prompt);
    }

    [Function("ProviderLink")]
    public async Task<IResult> Link(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "account/providers/{name}/link")] HttpRequest request, string name)
    {
        var visitor = await visitors.Require(request);
        visitor.RequireMayChangeCredentials(settings, time);
        var account = new Destination("/account");
        return await steps.Leave(request, steps.Find(name), account, new ProviderErrand(account.Next, visitor.Session.Id), new(ChooseAccount: true));
    }

    // A provider answers at once from its own session, which would pass for the fresh sign-in or the other account that was asked for.
    private static ProviderPrompt PromptFor(Destination destination, bool cameByThisProvider)
    {
        var query = destination.Query;
        var prompts = query["prompt"]?.Split(' ') ?? [];
        var maxAge =
            int.TryParse(query["max_age"], NumberStyles.None, CultureInfo.InvariantCulture, out var seconds) ? seconds : (int?)null;
        return new(
            SignInAgain: prompts.Contains("login") || maxAge == 0 || (destination.WantsFreshSignIn && destination.App is null),
            ChooseAccount: prompts.Contains("select_account") || (destination.WantsFreshSignIn && cameByThisProvider && maxAge is null),
            maxAge,
            EmailAddress.TryNormalize(query["login_hint"]));
    }
}
