namespace Sso.Functions.Endpoints.Site;

[Endpoint(Errors.Page, Callers.Anyone)]
public sealed class StaticFiles(Assets assets)
{
    [Function("Asset")]
    public Task<IResult> Asset([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "assets/{name}")] HttpRequest request, string name) =>
        Serve(request, name);

    [Function("BrowserClient")]
    public Task<IResult> Client([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "sso-client.js")] HttpRequest request) =>
        Serve(request, "sso-client.js");

    [Function("BrowserClientTypes")]
    public Task<IResult> Types([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "sso-client.d.ts")] HttpRequest request) =>
        Serve(request, "sso-client.d.ts");

    private Task<IResult> Serve(HttpRequest request, string name)
    {
        var asset = assets.Find(name) ?? throw Refusal.NotFound("There is no such file.");
        request.HttpContext.Response.Headers.CacheControl = request.Query["v"] == asset.Version ? "public, max-age=31536000, immutable" : "public, max-age=300";
        return Task.FromResult(Reply.Bytes(asset.Content, asset.ContentType));
    }
}
