namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleRequests(AdminCallers callers, AccessDecisions decisions, RequestQueue queue, AppStore apps, TimeProvider time)
{
    private const string Queue = "/console/requests";

    [Function("ConsoleHome")]
    public Task<IResult> Home([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console")] HttpRequest request) => List(request);

    [Function("ConsoleRequests")]
    public async Task<IResult> List([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/requests")] HttpRequest request)
    {
        var admin = await callers.RequireAdminOrApprover(request);
        var query = request.ReadQuery();
        return query["user"] is { } userId
            ? Reply.Page(new RequestPage { Admin = admin, Given = query, Request = await queue.Find(admin, new(userId, query.Required("app"))) })
            : Reply.Page(await QueuePage(admin, query));
    }

    [Function("ConsoleApprove")]
    public Task<IResult> Approve(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "console/requests/approve")] HttpRequest request) =>
        Decide(request, approves: true, (form, app) => new Decision(PermissionStatus.Approved, form[$"role:{app.Id}"], form.EndOfAccess(time)));

    [Function("ConsoleDeny")]
    public Task<IResult> Deny([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "console/requests/deny")] HttpRequest request) =>
        Decide(request, approves: false, (form, _) => new Decision(PermissionStatus.Revoked, Reason: form["reason"]));

    // Without "confirmed" it only shows what would be decided. A selection can be too long for a URL, so that is a POST too.
    private async Task<IResult> Decide(HttpRequest request, bool approves, Func<Parameters, App, Decision> decisionFor)
    {
        var admin = await callers.RequireAdminOrApprover(request);
        var form = await request.ReadParameters();
        var keys = form.All("request").Distinct().Select(RequestKey.Parse).ToList();
        if (keys.Count == 0)
        {
            return Reply.Page(await QueuePage(admin, form, "Tick the requests that you want to decide first."), StatusCodes.Status400BadRequest);
        }

        var pending = await queue.StillPending(admin, keys);
        if (pending.Count > 0 && form["confirmed"] is null)
        {
            return Reply.Page(Review(null));
        }

        return await Reply.Form(request, DecideAll, refusal => Review(refusal.Message));

        async Task<IResult> DecideAll()
        {
            var decided = await queue.DecideAll(admin, pending, app => decisionFor(form, app));
            return Outcomes.Redirect(Queue, (approves ? "approved" : "denied", decided), ("skipped", keys.Count - decided));
        }

        ReviewPage Review(string? error) => new() { Admin = admin, Given = form, Error = error, Requests = pending, Approves = approves };
    }

    private async Task<QueuePage> QueuePage(Administrator admin, Parameters given, string? error = null) => new()
    {
        Admin = admin,
        Given = given,
        Error = error,
        Requests = await decisions.Pending(admin, given.ListQuery()),
        HasApps = (await apps.All()).Items.Count > 0,
    };
}
