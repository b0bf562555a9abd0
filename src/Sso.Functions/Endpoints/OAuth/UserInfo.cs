namespace Sso.Functions.Endpoints.OAuth;

[Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.UserInfo)]
public sealed class UserInfo(AccessTokens tokens, RequestLimits limits)
{
    [Function("UserInfo")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "options", Route = "api/oauth/userinfo")] HttpRequest request)
    {
        // RFC 6750 §2.1 and §2.2. Never the query, which ends up in logs.
        var token = request.BearerToken() ?? (request.IsRead() ? null : (await request.ReadParameters())["access_token"]);
        if (token is null)
        {
            return Unauthorized(request, "Bearer", "Send an access token as a Bearer token.");
        }

        if (await tokens.Find(token) is not { Standing: { } standing } bearer)
        {
            return Unauthorized(request, "Bearer error=\"invalid_token\"", "The access token is not a user's, has expired or was revoked.");
        }

        limits.CountProven(request, Limit.UserInfoPerToken, bearer.Claims.Id);
        return bearer.IsActive
            ? Reply.Json(TokenIssuer.UserClaims(standing, bearer.Claims.Scopes).With("provider", bearer.Grant.Method))
            : throw Refusal.Forbidden("The user was not approved for this app when the token was issued.", "access_denied");
    }

    // RFC 6750 §3, with the members of RFC 9457 too.
    private static IResult Unauthorized(HttpRequest request, string challenge, string detail)
    {
        request.HttpContext.Response.Headers.WWWAuthenticate = challenge;
        var body = new JsonObject
        {
            ["error"] = "invalid_token",
            ["error_description"] = detail,
            ["type"] = "about:blank",
            ["title"] = "Unauthorized",
            ["status"] = 401,
            ["detail"] = detail,
            ["instance"] = request.Path.Value,
        };
        return Reply.Json(body, 401);
    }
}
