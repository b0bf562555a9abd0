namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleUsers(AdminCallers callers, UserStore users, UserLists lists, AppStore apps, UserAdministration administration, FactorReset factors)
{
    private const string Route = "console/users/{id}";

    [Function("ConsoleUsers")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/users")] HttpRequest request)
    {
        var (admin, query) = (await callers.RequireAdmin(request), request.ReadQuery());
        return Reply.Page(new UsersPage { Admin = admin, Given = query, Users = await lists.Everyone(query.ListQuery()) });
    }

    [Function("ConsoleUser")]
    public async Task<IResult> Show(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Route)] HttpRequest request, string id) => Reply.Page(
        new UserPage { Admin = await callers.RequireAdmin(request), Given = request.ReadQuery(), User = await users.Get(id), Apps = await apps.All() });

    [Function("ConsoleUserEnable")]
    public async Task<IResult> Enable(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = $"{Route}/enable")] HttpRequest request, string id) =>
        Outcomes.Redirect((await administration.Enable(await callers.RequireAdmin(request), id)).ConsoleUrl(), "enabled");

    [Function("ConsoleUserDisable")]
    public Task<IResult> Disable(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/disable")] HttpRequest request, string id) =>
        Ask(request, id, "Disable the account", "disabled", admin => administration.Disable(admin, id),
            "They are signed out everywhere, and cannot sign in until you enable them again. Their permissions are kept.");

    [Function("ConsoleUserSignOut")]
    public Task<IResult> SignOut(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/sign-out")] HttpRequest request, string id) =>
        Ask(request, id, "End every session", "signed-out", admin => administration.SignOutEverywhere(admin, id),
            "They are signed out of every browser, and all their tokens end. They can sign in again.");

    [Function("ConsoleUserEndSession")]
    public Task<IResult> EndSession(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/end-session")] HttpRequest request, string id) =>
        Ask(request, id, "End this session", "signed-out", admin => administration.EndSession(admin, id, request.ReadQuery().Required("session")),
            "That browser is signed out, and the tokens issued to it end, except those with offline access.");

    [Function("ConsoleUserResetFactors")]
    public Task<IResult> ResetFactors(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/reset-factors")] HttpRequest request, string id) =>
        Ask(request, id, "Reset the second factors", "reset", admin => factors.Reset(admin, id),
            "Their passkeys, authenticator app and recovery codes are removed, and they are signed out and told by mail. Make sure first that it is they who ask.");

    [Function("ConsoleUserDelete")]
    public async Task<IResult> Delete(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = $"{Route}/delete")] HttpRequest request, string id)
    {
        var admin = await callers.RequireAdmin(request);
        var question = await About(id, "Delete the account",
            "Its sign-in methods, sessions and approvals are erased. Revocations stay with the address. This cannot be undone.");
        return await question.Ask(request, admin, async _ =>
        {
            await administration.Delete(admin, id);
            return Outcomes.Redirect("/console/users", "deleted");
        });
    }

    private async Task<IResult> Ask(HttpRequest request, string id, string action, string done, Func<Administrator, Task> act, string consequence)
    {
        var admin = await callers.RequireAdmin(request);
        return await (await About(id, action, consequence)).Ask(request, admin, done, _ => act(admin));
    }

    private async Task<Question> About(string id, string action, string consequence)
    {
        var user = await users.Get(id);
        return new($"{action} of {user.Email ?? user.Name}?", consequence, action, "users", user.ConsoleUrl());
    }
}
