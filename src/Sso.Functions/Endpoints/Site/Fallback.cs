namespace Sso.Functions.Endpoints.Site;

/// <summary>The start page, and 404s. The host takes the first route that matches by function name, so this name sorts last.</summary>
[Endpoint(Errors.Page, Callers.AnyForms)]
public sealed class Fallback(Visitors visitors, AdminCallers admins, Destinations destinations, ErrorReplies errors)
{
    [Function("ZzFallback")]
    public async Task<IResult> Run(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "post", "put", "patch", "delete", Route = "{*path}")] HttpRequest request)
    {
        if (request.Path != "/" || !request.IsRead())
        {
            var shape = IsUnder("/oauth") || IsUnder("/api/oauth") || IsUnder("/.well-known") ? Errors.OAuth : IsUnder("/api") ? Errors.Api : Errors.Page;
            return errors.For(request, shape, new Failure(404, "NOT_FOUND", "Nothing answers this method at this address."));
        }

        var visitor = await visitors.Require(request);
        return Reply.Page(new SignedInPage
        {
            User = visitor.User,
            Started = await destinations.Read(request.ReadQuery()["started"]),
            HasConsole = await admins.Of(visitor, request.Caller()) is not null,
        });

        bool IsUnder(string path) => request.Path.StartsWithSegments(path);
    }
}
