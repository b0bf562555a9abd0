namespace Sso.Functions.Endpoints.OAuth;

[Endpoint(Errors.OAuth, Callers.Anyone)]
public sealed class Discovery(SsoSettings settings)
{
    [Function("Discovery")]
    public Task<IResult> Run(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = ".well-known/openid-configuration")] HttpRequest request)
    {
        request.HttpContext.Response.Headers.CacheControl = "public, max-age=3600";
        return Task.FromResult(Reply.Json(new JsonObject
        {
            ["issuer"] = settings.Issuer,
            ["authorization_endpoint"] = $"{settings.Issuer}/api/oauth/authorize",
            ["token_endpoint"] = $"{settings.Issuer}/api/oauth/token",
            ["device_authorization_endpoint"] = $"{settings.Issuer}/api/oauth/device-authorization",
            ["userinfo_endpoint"] = $"{settings.Issuer}/api/oauth/userinfo",
            ["introspection_endpoint"] = $"{settings.Issuer}/api/oauth/introspect",
            ["revocation_endpoint"] = $"{settings.Issuer}/api/oauth/revoke",
            ["end_session_endpoint"] = $"{settings.Issuer}/api/oauth/logout",
            ["jwks_uri"] = $"{settings.Issuer}/.well-known/jwks.json",
            ["scopes_supported"] = Scopes.Standard.ToJsonArray(),
            ["grant_types_supported"] = GrantType.All.ToJsonArray(),
            ["response_types_supported"] = Words("code"),
            ["response_modes_supported"] = Words("query form_post"),
            ["prompt_values_supported"] = Words("none login consent select_account"),
            ["subject_types_supported"] = Words("public"),
            ["id_token_signing_alg_values_supported"] = Words("RS256"),
            ["code_challenge_methods_supported"] = Words("S256"),
            ["token_endpoint_auth_methods_supported"] = Words("client_secret_basic client_secret_post none"),
            ["revocation_endpoint_auth_methods_supported"] = Words("client_secret_basic client_secret_post none"),
            ["introspection_endpoint_auth_methods_supported"] = Words("client_secret_basic client_secret_post"),
            ["claims_supported"] = Words("iss sub aud iat exp auth_time nonce sid amr role permissionStatus email email_verified name picture"),
            ["authorization_response_iss_parameter_supported"] = true,
            ["backchannel_logout_supported"] = true,
            ["backchannel_logout_session_supported"] = true,
            ["claims_parameter_supported"] = false,
            ["request_parameter_supported"] = false,
            ["request_uri_parameter_supported"] = false,
        }));
    }

    private static JsonArray Words(string words) => words.Split(' ').ToJsonArray();
}
