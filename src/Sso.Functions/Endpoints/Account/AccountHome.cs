namespace Sso.Functions.Endpoints.Account;

/// <summary>The account page, and the changes that are made on it in place.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.Authorize)]
public sealed class AccountHome(
    Visitors visitors, AdminCallers admins, AccountChanges changes, SessionStore sessions, AppStore apps, AuditLog audit)
{
    private const int EventsShown = 5;

    [Function("Account")]
    public async Task<IResult> Show([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "account")] HttpRequest request) =>
        Reply.Page(await Page(request, await visitors.Require(request)));

    [Function("AccountRename")]
    public Task<IResult> Rename([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "account/name")] HttpRequest request) =>
        Change(request, Done.Renamed, (visitor, form) => changes.Rename(visitor, form["name"], request.Caller()));

    [Function("AccountUnlinkProvider")]
    public Task<IResult> Unlink(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "account/providers/{name}/unlink")] HttpRequest request, string name) =>
        Change(request, Done.Unlinked, (visitor, form) => changes.Unlink(visitor, name, form.Required("subject"), request.Caller()));

    [Function("AccountEndSession")]
    public Task<IResult> EndSession(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "account/sessions/{id}/end")] HttpRequest request, string id) =>
        Change(request, Done.SessionEnded, (visitor, _) =>
            visitor.User.FindSession(id) is null ? Task.CompletedTask : sessions.LogOut(visitor.User, id, request.Caller()));

    [Function("AccountEndOtherSessions")]
    public Task<IResult> EndOtherSessions(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "account/sessions/end-others")] HttpRequest request) =>
        Change(request, Done.OthersEnded, (visitor, _) => changes.SignOutElsewhere(visitor, request.Caller()));

    private async Task<IResult> Change(HttpRequest request, Done done, Func<Visitor, Parameters, Task> change)
    {
        var (visitor, form) = (await visitors.Require(request), await request.ReadParameters());
        var page = await Page(request, visitor);
        return await Reply.Form(
            request,
            async () =>
            {
                await change(visitor, form);
                return done.Redirect();
            },
            problem =>
            {
                (page.Problem, page.TypedName) = (problem, form["name"]);
                return page;
            });
    }

    private async Task<AccountPage> Page(HttpRequest request, Visitor visitor) => new()
    {
        Visitor = visitor,
        Apps = await apps.All(),
        Activity = await audit.Read(new AuditFilter(visitor.User.Id), new ListQuery(EventsShown)),
        HasConsole = await admins.Of(visitor, request.Caller()) is not null,
        Done = Done.Find(request.ReadQuery()["done"]),
    };
}
