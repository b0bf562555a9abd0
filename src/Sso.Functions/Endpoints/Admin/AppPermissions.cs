namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class AppPermissions(AdminCallers callers, AccessDecisions decisions, UserStore users, AppStore apps, TimeProvider time)
{
    private const string Route = "api/admin/app-permissions/{userId}";

    [Function("ApiAdminListPermissions")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Route)] HttpRequest request, string userId)
    {
        await callers.RequireAdmin(request);
        var (user, all) = (await users.Get(userId), await apps.All());
        var standings = user.Permissions.Keys.Select(all.Find).OfType<App>().Select(app => Standing.Of(user, app, time.GetUtcNow()));
        return Reply.Json(new JsonObject { ["userId"] = user.Id, ["apps"] = standings.Select(Describe).ToJsonArray() });
    }

    [Function("ApiAdminSetPermission")]
    public async Task<IResult> Set([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Route)] HttpRequest request, string userId)
    {
        var admin = await callers.RequireAdminOrApprover(request);
        var body = await request.ReadParameters();
        var status = PermissionStatusNames.Parse(body["status"] ?? "approved");
        // Existing callers send the role "none" along with a status that gives no access.
        var role = status != PermissionStatus.Approved && body["role"] == Permission.NoRole ? null : body["role"];
        return Answer(await decisions.Decide(admin, userId, body.Required("clientId"), new Decision(status, role, body.Time("expiresAt"), body["reason"])));
    }

    [Function("ApiAdminRevokePermission")]
    public async Task<IResult> Revoke([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = Route)] HttpRequest request, string userId)
    {
        var admin = await callers.RequireAdminOrApprover(request);
        var body = await request.ReadParameters();
        var clientId = body["clientId"] ?? request.ReadQuery().Required("clientId");
        return Answer(await decisions.Decide(admin, userId, clientId, new Decision(PermissionStatus.Revoked, Reason: body["reason"])));
    }

    private static IResult Answer(Standing standing) =>
        Reply.Json(new JsonObject { ["success"] = true, ["permission"] = Describe(standing).With("userId", standing.User.Id) });

    private static JsonObject Describe(Standing standing) => new()
    {
        ["clientId"] = standing.App.Id,
        ["name"] = standing.App.Name,
        ["role"] = standing.Role,
        ["status"] = standing.Status?.Name(),
        ["grantedAt"] = standing.Permission?.DecidedAt?.UtcDateTime,
        ["grantedBy"] = standing.Permission?.DecidedBy,
        ["expiresAt"] = standing.Permission?.ExpiresAt?.UtcDateTime,
        ["reason"] = standing.Permission?.Reason,
    };
}
