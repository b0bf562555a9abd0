using Sso.Functions.Web;

namespace Sso.Functions.Endpoints;

[Endpoint(Errors.OAuth, Callers.Anyone)]
public sealed class Health
{
    [Function("Health")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "healthz")] HttpRequest request) =>
        Task.FromResult(Results.Text("{}", "application/json"));
}
