namespace Sso.Functions.Endpoints.Access;

[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.Authorize)]
public sealed class Consent(Visitors visitors, Destinations destinations, Gate gate)
{
    [Function("Consent")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "consent")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        var destination = await destinations.Read(form["next"]);
        if (destination.App is not { } app || await visitors.Peek(request) is not { } visitor)
        {
            return Reply.Redirect(destination.Next);
        }

        await gate.Consent(visitor, app, Scopes.Allowed(app, Scopes.Parse(form["scope"])));
        return Reply.Redirect(destination.With(Destination.ConsentedParameter, "1").Next);
    }
}
