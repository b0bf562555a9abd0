namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleAdmins(AdminCallers callers, AdminDirectory directory, UserStore users, UserAdministration administration)
{
    private const string List = "/console/admins";

    [Function("ConsoleAdmins")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "console/admins")] HttpRequest request)
    {
        var (admin, given) = (await callers.RequireAdmin(request), await request.ReadParameters());
        var entries = await directory.Search(given.ListQuery());
        return request.IsRead() ? Reply.Page(Page(null)) : await Reply.Form(request, Appoint, refusal => Page(refusal.Message));

        async Task<IResult> Appoint()
        {
            await administration.Appoint(admin, EmailAddress.Normalize(given["email"]), null, AdminRoleNames.Parse(given["role"]));
            return Outcomes.Redirect(List, "appointed");
        }

        AdminsPage Page(string? error) => new() { Admin = admin, Given = given, Error = error, Entries = entries };
    }

    [Function("ConsoleAdminRemove")]
    public async Task<IResult> Remove(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "console/users/{id}/dismiss")] HttpRequest request, string id)
    {
        var (admin, user) = (await callers.RequireSuperAdmin(request), await users.Get(id));
        var question = new Question($"Remove {user.Email ?? user.Name} as an admin?",
            "They keep their account and their apps.", "Remove the role", "admins", List);
        return await question.Ask(request, admin, async _ =>
        {
            await administration.Dismiss(admin, id);
            return id == admin.User?.Id ? Reply.Redirect("/") : Outcomes.Redirect(List, "dismissed");
        });
    }
}
