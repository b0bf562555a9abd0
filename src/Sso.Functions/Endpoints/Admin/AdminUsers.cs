namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class AdminUsers(AdminCallers callers, AdminDirectory directory, UserAdministration administration)
{
    [Function("ApiAdminListAdmins")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/users")] HttpRequest request)
    {
        await callers.RequireAdmin(request);
        var page = await directory.Search(request.ReadQuery().ListQuery());
        return Reply.Json(new JsonObject { ["success"] = true, ["users"] = page.Items.Select(Describe).ToJsonArray(), ["nextCursor"] = page.Next });
    }

    [Function("ApiAdminAddAdmin")]
    public async Task<IResult> Add([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/admin/users")] HttpRequest request)
    {
        var admin = await callers.RequireSuperAdmin(request);
        var body = await request.ReadParameters();
        var user = await administration.Appoint(admin, EmailAddress.Normalize(body["email"]), body["name"], AdminRoleNames.Parse(body["role"]));
        return Reply.Json(new JsonObject { ["success"] = true, ["user"] = Describe(directory.EntryOf(user)) }, StatusCodes.Status201Created);
    }

    [Function("ApiAdminRemoveAdmin")]
    public async Task<IResult> Remove(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "api/admin/users/{id}")] HttpRequest request, string id)
    {
        await administration.Dismiss(await callers.RequireAdmin(request), id);
        return Reply.Json(new JsonObject { ["success"] = true });
    }

    private static JsonObject Describe(AdminEntry entry) => new()
    {
        ["id"] = entry.User?.Id,
        ["email"] = entry.Address,
        ["name"] = entry.User?.Name ?? EmailAddress.LocalPartOf(entry.Address),
        ["role"] = entry.Role.Name(),
        ["namedInSettings"] = entry.IsNamedInSettings,
    };
}
