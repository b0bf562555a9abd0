namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleAudit(AdminCallers callers, AuditLog audit, SignInCounts counts, UserStore users, AppStore apps)
{
    [Function("ConsoleAudit")]
    public async Task<IResult> Log([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/audit")] HttpRequest request)
    {
        var (admin, query) = (await callers.RequireAdmin(request), request.ReadQuery());
        var userId = EmailAddress.TryNormalize(query["user"]) is { } address && await users.FindByAddress(address) is { } user ? user.Id : query["user"];
        var before = query.StartOfDay("to") is { Year: < 9999 } last ? last.AddDays(1) : (DateTimeOffset?)null;
        var events = await audit.Read(new AuditFilter(userId, query["app"], query["action"]), query.ListQuery(), query.StartOfDay("from"), before);
        var named = await Task.WhenAll(events.Items.Select(entry => entry.UserId).OfType<string>().Distinct().Select(users.FindRecent));
        return Reply.Page(new AuditPage { Admin = admin, Given = query, Events = events, Users = [.. named.OfType<User>()], Apps = await apps.All() });
    }

    [Function("ConsoleActivity")]
    public async Task<IResult> Chart([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/activity")] HttpRequest request)
    {
        var (admin, query) = (await callers.RequireAdmin(request), request.ReadQuery());
        var days = ChartPage.Periods.FirstOrDefault(period => $"{period}" == query["days"], 30);
        return Reply.Page(new ChartPage { Admin = admin, Given = query, History = await counts.Read(days) });
    }
}
