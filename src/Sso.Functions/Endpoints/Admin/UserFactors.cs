namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class UserFactors(AdminCallers callers, FactorReset factors)
{
    [Function("ApiAdminResetFactors")]
    public async Task<IResult> Reset(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/admin/public-users/{id}/reset-factors")] HttpRequest request, string id)
    {
        await factors.Reset(await callers.RequireAdmin(request), id);
        return Reply.Json(new JsonObject { ["success"] = true });
    }
}
