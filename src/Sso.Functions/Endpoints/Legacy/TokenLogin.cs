using Sso.Functions.Endpoints.Sessions;

namespace Sso.Functions.Endpoints.Legacy;

[Endpoint(Errors.Api, Callers.AppScripts, Limit.SignIn)]
public sealed class TokenLogin(CookieLogin login)
{
    [Function("LegacyLogin")]
    public Task<IResult> Login([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/login")] HttpRequest request) =>
        login.Run(request, errorMember: "message");

    [Function("LegacyToken")]
    public Task<IResult> Token([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/token")] HttpRequest request) =>
        login.Run(request, errorMember: "message");
}
