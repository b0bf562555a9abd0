namespace Sso.Functions.Endpoints.OpenApi;

[Endpoint(Errors.OAuth, Callers.Anyone)]
public sealed class OpenApiDocument(SsoSettings settings, Cookies cookies)
{
    private byte[] Written => field ??= JsonBytes.Of(Describe()).ToArray();

    [Function("OpenApi")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = "openapi.json")] HttpRequest request)
    {
        request.HttpContext.Response.Headers.CacheControl = "public, max-age=300";
        return Task.FromResult(Reply.Bytes(Written, "application/json; charset=utf-8"));
    }

    private static JsonObject Paths()
    {
        (string Tag, string Errors, IEnumerable<Operation> Operations)[] groups =
        [
            ("OAuth and OpenID Connect", "OAuthError", PublicOperations.OAuth),
            ("Signing in and out", "ApiError", PublicOperations.SignIn),
            ("Cookie and token SSO", "ApiError", PublicOperations.Sessions),
            ("Admin", "ApiError", AdminOperations.All),
        ];
        var paths = new JsonObject();
        foreach (var (tag, errors, operations) in groups)
        {
            foreach (var (operation, path, method) in from each in operations from path in each.Paths from method in each.Methods select (each, path, method))
            {
                (paths[path] ??= new JsonObject())[method.ToLowerInvariant()] = operation.Describe(method, path, tag, errors);
            }
        }

        return paths;
    }

    private static JsonObject Http(string scheme, string description) => new() { ["type"] = "http", ["scheme"] = scheme, ["description"] = description };

    private JsonObject Cookie(string name, string description) =>
        new() { ["type"] = "apiKey", ["in"] = "cookie", ["name"] = cookies.FullName(name), ["description"] = description };

    private JsonObject Describe() => new()
    {
        ["openapi"] = "3.1.0",
        ["info"] = new JsonObject { ["title"] = settings.Brand.Name, ["version"] = typeof(OpenApiDocument).Assembly.GetName().Version!.ToString(3) },
        ["servers"] = new JsonArray(new JsonObject { ["url"] = settings.Issuer }),
        ["paths"] = Paths(),
        ["components"] = new JsonObject
        {
            ["schemas"] = Shapes.All(),
            ["securitySchemes"] = new JsonObject
            {
                ["appSecret"] = Http("basic", "An app's client_id and client_secret, which may be in the body instead."),
                ["accessToken"] = Http("bearer", "A user's access token."),
                ["adminToken"] = Http("bearer", $"A client-credentials token with the scope {Scopes.Admin}."),
                ["sessionCookie"] = Cookie(Cookies.Session, "Set by any sign-in."),
                ["sharedCookie"] = Cookie(Cookies.Shared, "Set by any sign-in, and seen by sibling apps."),
                ["browserCookie"] = Cookie(Cookies.Browser, "Set by the request that started the sign-in."),
                ["stepCookie"] = Cookie(Cookies.Step, "Set by a reply with requiresTotp."),
            },
        },
    };
}
