namespace Sso.Functions.Endpoints.OAuth;

/// <summary>RFC 7009. Either kind of token ends its whole grant (§2.1).</summary>
[Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.Token)]
public sealed class Revoke(AppCallers callers, AccessTokens accessTokens, RefreshTokens refreshTokens, GrantStore grants, RequestLimits limits)
{
    [Function("Revoke")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/oauth/revoke")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        form.RequireNoRepeats();
        var app = await callers.Require(request, form, Limit.TokenPerApp);
        var token = form.Required("token");

        // §2.2: an unknown token is no error. Nor is another app's, which is left alone.
        if (((await refreshTokens.Find(token))?.Grant ?? await accessTokens.FindGrant(token)) is { } grant && grant.ClientId == app.Id)
        {
            limits.CountProven(request, Limit.TokenPerUser, $"{app.Id} {grant.UserId}");
            await grants.End(grant);
        }

        return Reply.Json(new JsonObject { ["success"] = true });
    }
}
