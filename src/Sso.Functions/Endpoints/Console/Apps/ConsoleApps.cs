namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleApps(AdminCallers callers, AppStore apps, AppAdministration administration)
{
    private const string Route = "console/apps/{id}";

    [Function("ConsoleApps")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/apps")] HttpRequest request)
    {
        var (admin, query) = (await callers.RequireAdmin(request), request.ReadQuery());
        return Reply.Page(new AppsPage { Admin = admin, Given = query, Apps = (await apps.All()).Search(query.ListQuery()) });
    }

    // Not under apps/, where an imported app may have any id.
    [Function("ConsoleNewApp")]
    public async Task<IResult> Create(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "console/new-app")] HttpRequest request)
    {
        var (admin, given) = (await callers.RequireSuperAdmin(request), await request.ReadParameters());
        var form = request.IsRead() ? AppForm.Of(new App { Id = "" }) : AppForm.Read(given);
        return request.IsRead() ? Reply.Page(Page(null)) : await Reply.Form(request, Register, refusal => Page(refusal.Message));

        async Task<IResult> Register()
        {
            var (app, secret) = await administration.Create(admin, form.Changes());
            return secret is null ? Outcomes.Redirect(app.ConsoleUrl(), "saved") : await Connect(admin, given, app, secret);
        }

        NewAppPage Page(string? error) => new() { Admin = admin, Given = given, Form = form with { Error = error } };
    }

    [Function("ConsoleApp")]
    public async Task<IResult> Show([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Route)] HttpRequest request, string id) =>
        await Connect(await callers.RequireAdmin(request), request.ReadQuery(), await apps.Get(id), null);

    [Function("ConsoleAppSettings")]
    public async Task<IResult> Edit(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/settings")] HttpRequest request, string id)
    {
        var (admin, app, given) = (await callers.RequireSuperAdmin(request), await apps.Get(id), await request.ReadParameters());
        var form = request.IsRead() ? AppForm.Of(app) : AppForm.Read(given);
        return request.IsRead() ? Reply.Page(Page(null)) : await Reply.Form(request, Save, refusal => Page(refusal.Message));

        async Task<IResult> Save() => Outcomes.Redirect((await administration.Update(admin, id, form.Changes())).ConsoleUrl("settings"), "saved");

        AppSettingsPage Page(string? error) => new() { Admin = admin, Given = given, App = app, Form = form with { Error = error } };
    }

    [Function("ConsoleAppSecret")]
    public async Task<IResult> NewSecret(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/new-secret")] HttpRequest request, string id)
    {
        var (admin, app) = (await callers.RequireSuperAdmin(request), await apps.Get(id));
        var question = About(app, $"New secret for {app.Name}?",
            "The old one stops working at once, so nobody can sign in until the app has the new one.", "Make a new secret");
        return await question.Ask(request, admin, async form =>
        {
            var (updated, secret) = await administration.RegenerateSecret(admin, id);
            return await Connect(admin, form, updated, secret);
        });
    }

    [Function("ConsoleAppDisable")]
    public async Task<IResult> Disable(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/disable")] HttpRequest request, string id)
    {
        var (admin, app) = (await callers.RequireSuperAdmin(request), await apps.Get(id));
        return await About(app, $"Disable {app.Name}?",
            "Nobody can sign in to it, and its tokens end for good. Its settings and permissions are kept.", "Disable the app")
            .Ask(request, admin, "disabled", _ => administration.Update(admin, id, new() { ["status"] = "disabled" }));
    }

    [Function("ConsoleAppEnable")]
    public async Task<IResult> Enable(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = $"{Route}/enable")] HttpRequest request, string id)
    {
        var app = await administration.Update(await callers.RequireAdmin(request), id, new() { ["status"] = "active" });
        return Outcomes.Redirect(app.ConsoleUrl("settings"), "enabled");
    }

    [Function("ConsoleAppDelete")]
    public async Task<IResult> Delete(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/delete")] HttpRequest request, string id)
    {
        var (admin, app) = (await callers.RequireSuperAdmin(request), await apps.Get(id));
        var question = About(app, $"Delete {app.Name}?",
            "Its id, secret and tokens stop working. This cannot be undone; disabling it can.", "Delete the app");
        return await question.Ask(request, admin, async _ =>
        {
            await administration.Delete(admin, id);
            return Outcomes.Redirect("/console/apps", "deleted");
        });
    }

    private static Question About(App app, string title, string consequence, string button) =>
        new(title, consequence, button, "apps", app.ConsoleUrl("settings"));

    // A secret is shown in the answer itself, since a redirect could carry it only in a URL or in storage.
    private async Task<IResult> Connect(Administrator admin, Parameters given, App app, string? secret) =>
        Reply.Page(new ConnectPage { Admin = admin, Given = given, App = app, AllApps = await apps.All(), Secret = secret });
}
