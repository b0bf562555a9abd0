using Sso.Functions.Endpoints.OAuth;

namespace Sso.Functions.Endpoints.Legacy;

/// <summary>Other paths to the same endpoints.</summary>
public sealed class OAuthAliases(Discovery discovery, Authorize authorize, Token token, UserInfo userInfo, Introspect introspect, Logout logout)
{
    [Function("AliasDiscovery"), Endpoint(Errors.OAuth, Callers.Anyone)]
    public Task<IResult> Discovery(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = ".well-known/oauth-authorization-server")] HttpRequest request) =>
        discovery.Run(request);

    [Function("AliasAuthorize"), Endpoint(Errors.Page, Callers.AnyForms, Limit.Authorize)]
    public Task<IResult> Authorize([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "oauth/authorize")] HttpRequest request) =>
        authorize.Run(request);

    [Function("AliasToken"), Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.Token)]
    public Task<IResult> Token([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "oauth/token")] HttpRequest request) =>
        token.Run(request);

    [Function("AliasUserInfo"), Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.UserInfo)]
    public Task<IResult> UserInfo([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "options", Route = "oauth/userinfo")] HttpRequest request) =>
        userInfo.Run(request);

    [Function("AliasApiUserInfo"), Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.UserInfo)]
    public Task<IResult> ApiUserInfo([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "options", Route = "api/userinfo")] HttpRequest request) =>
        userInfo.Run(request);

    [Function("AliasIntrospect"), Endpoint(Errors.OAuth, Callers.AnyForms, Limit.Introspect)]
    public Task<IResult> Introspect([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "oauth/introspect")] HttpRequest request) =>
        introspect.Run(request);

    [Function("AliasPublicLogout"), Endpoint(Errors.Page, Callers.AppScriptsOrAnyCaller)]
    public Task<IResult> PublicLogout([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "options", Route = "api/public/logout")] HttpRequest request) =>
        logout.Run(request);

    [Function("AliasLogout"), Endpoint(Errors.Page, Callers.AppScriptsOrAnyCaller)]
    public Task<IResult> Logout([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "options", Route = "logout")] HttpRequest request) =>
        logout.Run(request);
}
