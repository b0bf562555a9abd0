namespace Sso.Functions.Endpoints.Account;

/// <summary>What the service knows of a user, to read or to take away.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.Authorize)]
public sealed class AccountRecords(Visitors visitors, AppStore apps, AuditLog audit, PersonalData data)
{
    [Function("AccountActivity")]
    public async Task<IResult> Activity([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "account/activity")] HttpRequest request)
    {
        var user = (await visitors.Require(request)).User;
        var events = await audit.Read(new AuditFilter(user.Id), new ListQuery(Cursor: request.ReadQuery()["cursor"]));
        return Reply.Page(new ActivityPage { User = user, Apps = await apps.All(), Events = events });
    }

    [Function("AccountData"), Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
    public async Task<IResult> Download([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "account/data")] HttpRequest request)
    {
        var json = await data.Of((await visitors.Require(request)).User);
        request.HttpContext.Response.Headers.ContentDisposition = "attachment; filename=\"my-account.json\"";
        return Reply.Json(json);
    }
}
