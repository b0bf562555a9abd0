namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class PublicUsers(AdminCallers callers, UserStore users, UserLists lists, UserAdministration administration)
{
    private const string Route = "api/admin/public-users/{id}";

    [Function("ApiAdminListUsers")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/public-users")] HttpRequest request)
    {
        await callers.RequireAdmin(request);
        var page = await lists.Everyone(request.ReadQuery().ListQuery());
        return Reply.Json(new JsonObject { ["users"] = page.Items.Select(listed => Describe(listed.User)).ToJsonArray(), ["nextCursor"] = page.Next });
    }

    [Function("ApiAdminGetUser")]
    public async Task<IResult> Get([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Route)] HttpRequest request, string id)
    {
        await callers.RequireAdmin(request);
        return Answer(await users.Get(id));
    }

    [Function("ApiAdminUpdateUser")]
    public async Task<IResult> Update([HttpTrigger(AuthorizationLevel.Anonymous, "patch", Route = Route)] HttpRequest request, string id)
    {
        var admin = await callers.RequireAdmin(request);
        return Answer((await request.ReadParameters())["status"] switch
        {
            "disabled" => await administration.Disable(admin, id),
            "active" => await administration.Enable(admin, id),
            _ => throw Refusal.Invalid("status must be active or disabled."),
        });
    }

    [Function("ApiAdminDeleteUser")]
    public async Task<IResult> Delete([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = Route)] HttpRequest request, string id)
    {
        await administration.Delete(await callers.RequireAdmin(request), id);
        return Reply.Json(new JsonObject { ["success"] = true });
    }

    private static IResult Answer(User user) => Reply.Json(new JsonObject { ["success"] = true, ["user"] = Describe(user) });

    private static JsonObject Describe(User user) => new()
    {
        ["id"] = user.Id,
        ["email"] = user.ShownEmail(),
        ["name"] = user.Name,
        ["status"] = user.IsActive() ? "active" : "disabled",
        ["emailVerified"] = user.EmailVerified,
        ["createdAt"] = user.CreatedAt.UtcDateTime,
        ["lastLoginAt"] = user.LastSignInAt?.UtcDateTime,
        ["loginMethods"] = user.SignInMethods().ToJsonArray(),
    };
}
