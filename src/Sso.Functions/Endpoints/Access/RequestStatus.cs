namespace Sso.Functions.Endpoints.Access;

/// <summary>What the pending page polls.</summary>
[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.SessionCheck)]
public sealed class RequestStatus(Visitors visitors, RequestLimits limits, TimeProvider time)
{
    [Function("RequestStatus")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "login/status")] HttpRequest request)
    {
        var visitor = await visitors.Require(request);
        limits.CountProven(request, Limit.SessionCheckPerCookie, visitor.Session.Id);
        var permission = visitor.User.PermissionFor(request.ReadQuery().Required("client_id"));
        return Reply.Json(new JsonObject { ["status"] = permission?.StatusAt(time.GetUtcNow()).Name() });
    }
}
