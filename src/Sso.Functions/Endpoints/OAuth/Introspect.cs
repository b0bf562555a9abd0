namespace Sso.Functions.Endpoints.OAuth;

/// <summary>RFC 7662.</summary>
[Endpoint(Errors.OAuth, Callers.AnyForms, Limit.Introspect)]
public sealed class Introspect(AppCallers callers, AccessTokens accessTokens, RefreshTokens refreshTokens, Gate gate, SsoSettings settings)
{
    [Function("Introspect")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/oauth/introspect")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        form.RequireNoRepeats();
        var app = AppCallers.HasSecret(request, form) ? await callers.Require(request, form, Limit.IntrospectPerApp) : null;
        var token = form["token"] ?? request.BearerToken() ?? form.Required("token");
        var bearer = await accessTokens.Find(token) is { IsActive: true } found ? found : null;
        var answer = app is null || app.IsPublic() ? ForAnyone(bearer)
            : bearer is null ? await OfRefreshToken(token, app)
            : bearer.App.Id == app.Id ? OfAccessToken(bearer)
            : null;
        return Reply.Json(answer ?? new JsonObject { ["active"] = false });
    }

    // These few members could not tell a machine from a user, so a machine's token needs its app's credentials.
    private JsonObject? ForAnyone(Bearer? bearer) => bearer?.Standing is null ? null : Active(bearer.Claims.Subject, bearer.App, bearer.Claims.ExpiresAt);

    private JsonObject OfAccessToken(Bearer bearer) =>
        Detailed(Active(bearer.Claims.Subject, bearer.App, bearer.Claims.ExpiresAt), bearer.Grant, bearer.Standing, bearer.Claims.Scopes)
            .With("token_type", "Bearer").With("iat", bearer.Claims.IssuedAt.ToUnixTimeSeconds()).With("jti", bearer.Claims.Id);

    private async Task<JsonObject?> OfRefreshToken(string token, App app) =>
        await refreshTokens.Find(token) is { Grant: var grant } presented && grant.ClientId == app.Id && grant.Refresh!.IsCurrent(presented.Secret)
        && gate.Recheck(grant, presented.User, app) is { IsApproved: true } standing
            ? Detailed(Active(standing.Subject, app, grant.ExpiresAt), grant, standing, grant.Scopes).With("token_type", "refresh_token")
            : null;

    private JsonObject Active(string subject, App app, DateTimeOffset expiresAt) =>
        new() { ["active"] = true, ["sub"] = subject, ["iss"] = settings.Issuer, ["client_id"] = app.Id, ["exp"] = expiresAt.ToUnixTimeSeconds() };

    private static JsonObject Detailed(JsonObject answer, Grant grant, Standing? standing, IReadOnlyList<string> scopes)
    {
        answer.With("aud", grant.ClientId).With("scope", string.Join(' ', scopes));
        return standing is null
            ? answer.With("gty", GrantType.ClientCredentials)
            : answer.With("sid", grant.SessionId).With("role", standing.Role).With("permissionStatus", standing.Status?.Name());
    }
}
