using Sso.Functions.Endpoints.Access;

namespace Sso.Functions.Endpoints.Sessions;

/// <summary><c>/login?redirect=</c> and <c>/login?appId=&amp;callback=</c>: the way in for cookie and token SSO.</summary>
[Singleton]
public sealed class ReturnToApp(Destinations destinations, Gate gate, UrlTokens tokens)
{
    /// <summary>Null when the query names no return URL.</summary>
    public async Task<Destination?> Read(Parameters query)
    {
        var parameter = query["callback"] is null ? "redirect" : "callback";
        if ((query[parameter] ?? query["returnUrl"]) is not { } url)
        {
            return null;
        }

        var destination = await destinations.ToReturnUrl(url, query["client_id"] ?? query["appId"], parameter);
        if (parameter == "callback" && destination.App?.Has(LegacySwitch.TokenInUrl) != true)
        {
            throw Refusal.Invalid($"callback is for apps with the legacy switch {LegacySwitch.TokenInUrl}. Other apps use redirect.");
        }

        return query[Destination.StaleParameter] is { } stale ? destination.With(Destination.StaleParameter, stale) : destination;
    }

    /// <summary>Null when the browser has yet to sign in, or is bound for a page of our own.</summary>
    public async Task<IResult?> Answer(HttpRequest request, Parameters query, Destination here, Visitor? visitor)
    {
        if (here.App is not { } app
            || (query["callback"] ?? query["redirect"] ?? query["returnUrl"]) is not { } url || !app.Origins().Contains(WebAddress.OriginOf(url)))
        {
            return null;
        }

        if (query[Destination.CancelParameter] is not null)
        {
            return Reply.Redirect(Url.With(url, ("error", "access_denied")));
        }

        if (visitor is null || !here.Accepts(visitor))
        {
            return null;
        }

        var passage = await gate.Approach(visitor, app, Scopes.ForUser(app, null), request.Caller());
        if (!passage.Standing.IsApproved || passage.Step != GateStep.None)
        {
            return GateReplies.Stop(passage, here, Scopes.ForUser(app, null));
        }

        var standing = await gate.Enter(passage);
        return Reply.Redirect(query["callback"] is null ? url : Url.Replacing(url, "token", await tokens.Issue(passage with { Standing = standing })));
    }
}
