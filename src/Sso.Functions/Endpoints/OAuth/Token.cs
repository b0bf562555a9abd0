using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Endpoints.OAuth;

[Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.Token)]
public sealed class Token(
    AppCallers callers, CodeGrant code, RefreshGrant refresh, ClientCredentialsGrant machine, DeviceGrant device,
    SsoMetrics metrics, SsoSettings settings)
{
    [Function("Token")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/oauth/token")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        form.RequireNoRepeats();
        var grantType = form.Required("grant_type");
        Func<HttpRequest, Parameters, App, Task<IssuedTokens>> grant = grantType switch
        {
            GrantType.Code => code.Run,
            GrantType.Refresh => refresh.Run,
            GrantType.ClientCredentials => machine.Run,
            GrantType.Device => device.Run,
            _ => throw OAuthError.Of("unsupported_grant_type", $"grant_type must be one of {string.Join(", ", GrantType.All)}."),
        };
        var app = await callers.Require(request, form, Limit.TokenPerApp);
        app.RequireGrantType(grantType);

        var tokens = await grant(request, form, app);
        metrics.IssuedTokens(grantType);
        request.HttpContext.Response.Headers.Pragma = "no-cache"; // RFC 6749 §5.1
        return Reply.Json(new JsonObject
        {
            ["access_token"] = tokens.AccessToken,
            ["token_type"] = "Bearer",
            ["expires_in"] = (int)settings.Lifetimes.AccessToken.TotalSeconds,
            ["scope"] = string.Join(' ', tokens.Scopes),
        }.With("refresh_token", tokens.RefreshToken).With("id_token", tokens.IdToken));
    }
}
