using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.SignIn)]
public sealed class AdminLogin(SignInApi signIn)
{
    [Function("ApiAdminLogin")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/admin/login")] HttpRequest request) => signIn.Login(request);
}
