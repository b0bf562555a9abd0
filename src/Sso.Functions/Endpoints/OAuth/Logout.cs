namespace Sso.Functions.Endpoints.OAuth;

/// <summary>OpenID Connect RP-Initiated Logout 1.0, and the logout of cookie SSO.</summary>
[Endpoint(Errors.Page, Callers.AppScriptsOrAnyCaller)]
public sealed class Logout(
    Visitors visitors, SessionStore sessions, UserStore users, IdTokenHints hints, AccessTokens tokens, AppStore apps, Cookies cookies, OriginRules origins)
{
    [Function("Logout")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "options", Route = "api/oauth/logout")] HttpRequest request)
    {
        var parameters = await request.ReadParameters();
        var visitor = await visitors.Peek(request) ?? await sessions.FindByShared(cookies.Read(request, Cookies.Shared));
        var hint = parameters["id_token_hint"] is { } token ? await hints.Read(token) : null;
        var vouchingApps = await AppsThatVouch(request, parameters, hint, visitor);
        var isOwnForm = !request.IsRead() && request.IsFromBrowser() && !origins.IsForeign(request);
        if (!request.IsRead() && !request.AcceptsHtml() && parameters["confirmed"] is null)
        {
            return await AnswerScript(request, parameters, visitor, hint, vouchingApps.Count > 0 || !origins.IsForeign(request));
        }

        var isConfirmed = isOwnForm || (!request.IsRead() && !request.IsFromBrowser() && parameters["confirmed"] is not null);
        var uri = parameters["post_logout_redirect_uri"] ?? parameters["redirect_uri"] ?? parameters["callback"];
        var clientId = hint?.ClientId ?? parameters["client_id"];
        if (visitor is not null && vouchingApps.Count == 0 && !isConfirmed)
        {
            return Reply.Page(new ConfirmLogoutPage { User = visitor.User, ReturnUri = uri, ClientId = clientId, State = parameters["state"] });
        }

        await End(request, visitor, vouchingApps.Count > 0 ? hint : null);
        var candidates = vouchingApps.Count > 0 ? vouchingApps : (await apps.All()).Items.Where(app => app.IsActive() && (clientId ?? app.Id) == app.Id);
        var returnUrl = uri is not null && candidates.Any(app => app.AcceptsAfterLogout(uri)) ? Url.With(uri, ("state", parameters["state"])) : null;
        return returnUrl is not null && (isConfirmed || vouchingApps.Count > 0)
            ? Reply.Redirect(returnUrl)
            : Reply.Page(new SignedOutPage { ReturnUrl = returnUrl, RefusedUri = returnUrl is null ? uri : null });
    }

    // Without a voucher, any page could sign people out or use this as a redirector.
    private async Task<IReadOnlyList<App>> AppsThatVouch(HttpRequest request, Parameters parameters, IdTokenHint? hint, Visitor? visitor)
    {
        if (parameters["id_token_hint"] is null)
        {
            return (await apps.All()).At(request.Header("Origin") ?? request.Header("Referer"));
        }

        return hint is not null && (visitor?.Session.Id ?? hint.SessionId) == hint.SessionId && (parameters["client_id"] ?? hint.ClientId) == hint.ClientId
            && await apps.FindActive(hint.ClientId) is { } app ? [app] : [];
    }

    private async Task<IResult> AnswerScript(HttpRequest request, Parameters parameters, Visitor? visitor, IdTokenHint? hint, bool isVouchedFor)
    {
        var failure = !isVouchedFor ? new Failure(403, "FORBIDDEN", "Only an app's origin may sign the user out.")
            : visitor is null && hint is null && parameters["id_token_hint"] is not null ? new Failure(400, "INVALID_TOKEN", "id_token_hint is not valid.")
            : null;
        if (failure is not null)
        {
            return Reply.Json(new JsonObject { ["error"] = failure.ToApiError() }, failure.Status);
        }

        if (hint is null && request.BearerToken() is { } token && await tokens.Find(token) is { Grant: { UserId: { } userId } grant })
        {
            hint = new IdTokenHint(userId, grant.ClientId, grant.SessionId);
        }

        await End(request, visitor, hint);
        return Reply.Json(new JsonObject { ["success"] = true, ["message"] = "Signed out." });
    }

    private async Task End(HttpRequest request, Visitor? visitor, IdTokenHint? hint)
    {
        if (visitor is not null)
        {
            await sessions.LogOut(visitor.User, visitor.Session.Id, request.Caller());
        }
        else if (hint is not null && await users.Find(hint.UserId) is { } user && !user.Logouts.BySession.ContainsKey(hint.SessionId))
        {
            // A server has no cookies, and a browser may withhold them, so a token alone can name the session.
            await sessions.LogOut(user, hint.SessionId, request.Caller());
        }

        // A cross-site request may have come without the cookies, and must not get to clear them unasked.
        if (visitor is not null || !origins.IsForeign(request))
        {
            cookies.ClearSession(request);
        }
    }
}
