namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class AuditLogs(AdminCallers callers, AuditLog audit)
{
    [Function("ApiAdminListAuditEvents")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/audit-logs")] HttpRequest request)
    {
        await callers.RequireAdmin(request);
        var query = request.ReadQuery();
        var filter = new AuditFilter(query["userId"], query["clientId"], query["action"]);
        var page = await audit.Read(filter, query.ListQuery(), query.Time("from"), query.Time("before"));
        var events = page.Items.Select(entry => new JsonObject
        {
            ["time"] = entry.Time.UtcDateTime,
            ["action"] = entry.Action,
            ["actor"] = entry.Actor,
            ["userId"] = entry.UserId,
            ["clientId"] = entry.ClientId,
            ["ip"] = entry.Ip,
            ["detail"] = entry.Detail,
        });
        return Reply.Json(new JsonObject { ["events"] = events.ToJsonArray(), ["nextCursor"] = page.Next });
    }
}
