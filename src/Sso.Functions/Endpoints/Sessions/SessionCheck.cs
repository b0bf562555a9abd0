namespace Sso.Functions.Endpoints.Sessions;

/// <summary>The answer to a session check, and its HTTP status.</summary>
public sealed record CheckResult(int Status, JsonObject Body)
{
    public bool IsValid => Status == StatusCodes.Status200OK;
}

/// <summary>Who is this, and may they use this app? Every route of cookie and token SSO asks it here.</summary>
[Singleton]
public sealed class SessionCheck(
    AppNaming naming, AccessTokens tokens, SessionStore sessions, Gate gate, Admins admins, Cookies cookies, RequestLimits limits)
{
    /// <param name="origin">The calling page's origin, if a page is calling.</param>
    /// <param name="mayAnswerForNoApp">True for the one route where the session cookie needs no app.</param>
    /// <param name="takesShared">Whether <c>sso_token</c> counts here.</param>
    public async Task<CheckResult> Run(HttpRequest request, string? origin, bool mayAnswerForNoApp = false, bool takesShared = true)
    {
        try
        {
            var atOrigin = await naming.AppsAt(origin);
            var clientId = request.ReadQuery()["client_id"];
            return request.BearerToken() is { } token
                ? await ByToken(request, token, atOrigin, clientId)
                : await ByCookie(request, atOrigin, clientId, mayAnswerForNoApp, takesShared);
        }
        catch (RefusalException refusal) when (refusal.Kind != RefusalKind.TooMany)
        {
            var failure = Failure.From(refusal, request.HttpContext);
            return new(failure.Status, new JsonObject { ["isValid"] = false, ["error"] = failure.ToApiError() });
        }
    }

    private async Task<CheckResult> ByToken(HttpRequest request, string token, IReadOnlyList<App>? atOrigin, string? clientId)
    {
        var bearer = await tokens.Require(token);
        limits.CountProven(request, Limit.SessionCheckPerToken, bearer.Claims.Id);
        await naming.Choose(atOrigin, clientId, bearer.App);
        var standing = bearer.RequireApprovedUser();
        return Valid(request, standing.User, standing, bearer.Claims.Scopes, bearer.Claims.ExpiresAt);
    }

    private async Task<CheckResult> ByCookie(HttpRequest request, IReadOnlyList<App>? atOrigin, string? clientId, bool mayAnswerForNoApp, bool takesShared)
    {
        var own = await sessions.FindRecent(cookies.Read(request, Cookies.Session), isShared: false);
        var visitor = own ?? (takesShared ? await sessions.FindRecent(cookies.Read(request, Cookies.Shared), isShared: true) : null)
            ?? throw Refusal.Unauthenticated("Nobody is signed in.");
        limits.CountProven(request, Limit.SessionCheckPerCookie, visitor.Session.Id);
        if (await naming.Choose(atOrigin, clientId) is not { } app)
        {
            visitor = mayAnswerForNoApp && own is not null
                ? await sessions.Renew(visitor)
                : throw Refusal.Forbidden("This check names no app. Add client_id, or set Sso__Cookie__DefaultApp.");
            return Valid(request, visitor.User, null, Scopes.Default, visitor.Session.ExpiresAt);
        }

        var passage = await gate.Approach(visitor, app, Scopes.ForUser(app, null), request.Caller());
        passage.RequireOpen();
        var standing = await gate.Enter(passage);
        return Valid(request, standing.User, standing, Scopes.Default, (standing.User.FindSession(visitor.Session.Id) ?? visitor.Session).ExpiresAt);
    }

    private CheckResult Valid(HttpRequest request, User user, Standing? standing, IReadOnlyList<string> scopes, DateTimeOffset expiresAt)
    {
        // These apps have no email_verified to look at, so they are never told an unproven address.
        var (id, email) = (standing?.Subject ?? user.Id, scopes.Contains(Scopes.Email) ? user.VerifiedEmail() : null);
        var headers = request.HttpContext.Response.Headers;
        (headers["X-Auth-User"], headers["X-Auth-Email"], headers["X-Auth-Role"]) = (Url.ToAscii(id), email, standing?.Role);
        var isServiceAdmin = admins.RoleOf(user) != AdminRole.None;
        var described = new JsonObject
        {
            ["id"] = id,
            ["email"] = email,
            ["name"] = scopes.Contains(Scopes.Profile) ? user.Name : null,
            ["username"] = email,
            ["permissions"] = new JsonObject { ["isAdmin"] = standing?.Role == "admin", ["canViewUsers"] = isServiceAdmin, ["canManageUsers"] = isServiceAdmin },
        }.With("role", standing?.Role).With("permissionStatus", standing?.Status?.Name());
        return new(200, new JsonObject { ["isValid"] = true, ["user"] = described, ["session"] = new JsonObject { ["expiresAt"] = expiresAt.UtcDateTime } });
    }
}
