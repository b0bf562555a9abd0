namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class AccessRequests(AdminCallers callers, AccessDecisions decisions)
{
    [Function("ApiAdminListRequests")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/access-requests")] HttpRequest request)
    {
        var page = await decisions.Pending(await callers.RequireAdminOrApprover(request), request.ReadQuery().ListQuery());
        var requests = page.Items.Select(pending => new JsonObject
        {
            ["userId"] = pending.User.Id,
            ["email"] = pending.User.ShownEmail(),
            ["emailVerified"] = pending.User.EmailVerified,
            ["name"] = pending.User.Name,
            ["clientId"] = pending.App.Id,
            ["appName"] = pending.App.Name,
            ["requestedAt"] = pending.Permission?.RequestedAt?.UtcDateTime,
        });
        return Reply.Json(new JsonObject { ["requests"] = requests.ToJsonArray(), ["nextCursor"] = page.Next });
    }
}
