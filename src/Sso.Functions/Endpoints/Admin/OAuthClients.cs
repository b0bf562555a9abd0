namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class OAuthClients(AdminCallers callers, AppStore apps, AppAdministration administration)
{
    [Function("ApiAdminListApps")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/oauth-clients")] HttpRequest request)
    {
        await callers.RequireAdmin(request);
        var page = (await apps.All()).Search(request.ReadQuery().ListQuery());
        return Reply.Json(new JsonObject
        {
            ["success"] = true,
            ["clients"] = page.Items.Select(app => app.ToJson()).ToJsonArray(),
            ["count"] = page.Items.Count,
            ["nextCursor"] = page.Next,
        });
    }

    [Function("ApiAdminCreateApp")]
    public async Task<IResult> Create([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/admin/oauth-clients")] HttpRequest request)
    {
        var (app, secret) = await administration.Create(await callers.RequireAdmin(request), await request.ReadJson());
        return Answer(app, secret, StatusCodes.Status201Created);
    }

    [Function("ApiAdminGetApp")]
    public async Task<IResult> Get([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/oauth-clients/{id}")] HttpRequest request, string id)
    {
        await callers.RequireAdmin(request);
        return Answer(await apps.Get(id));
    }

    [Function("ApiAdminUpdateApp")]
    public async Task<IResult> Update(
        [HttpTrigger(AuthorizationLevel.Anonymous, "patch", Route = "api/admin/oauth-clients/{id}")] HttpRequest request, string id) =>
        Answer(await administration.Update(await callers.RequireAdmin(request), id, await request.ReadJson()));

    [Function("ApiAdminDeleteApp")]
    public async Task<IResult> Delete(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "api/admin/oauth-clients/{id}")] HttpRequest request, string id) =>
        Answer(await administration.Delete(await callers.RequireAdmin(request), id));

    [Function("ApiAdminRegenerateSecret")]
    public async Task<IResult> RegenerateSecret(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/admin/oauth-clients/{id}/regenerate-secret")] HttpRequest request, string id)
    {
        var (app, secret) = await administration.RegenerateSecret(await callers.RequireAdmin(request), id);
        return Answer(app, secret);
    }

    private static IResult Answer(App app, string? secret = null, int status = 200) =>
        Reply.Json(new JsonObject { ["success"] = true, ["client"] = app.ToJson() }.With("client_secret", secret), status);
}
