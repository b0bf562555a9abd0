using System.Globalization;

namespace Sso.Functions.Endpoints.OpenApi;

/// <summary>One entry of the OpenAPI document. Parameters, bodies and replies are in the notation of <see cref="Shapes"/>.</summary>
/// <param name="Routes">The methods, then the path and its aliases, apart by spaces.</param>
/// <param name="Reply">A shape, media types apart by spaces, or <see cref="Redirect"/>.</param>
internal sealed record Operation(string Id, string Routes, string Summary, string Reply)
{
    public const string Redirect = "a redirect or a page";

    /// <summary>The body of a POST, PATCH or DELETE, and the query of a GET.</summary>
    public string Takes { get; init; } = "";
    public string Query { get; init; } = "";
    public bool IsJsonOnly { get; init; }
    public bool TakesFile { get; init; }
    public int Status { get; init; } = 200;

    /// <summary>Names of security schemes, any one of which will do. <c>none</c> makes them optional.</summary>
    public string Security { get; init; } = "none";

    /// <summary>Statuses and their shape, where they are not the usual errors.</summary>
    public (string Statuses, string Shape)? Refusals { get; init; }

    public IEnumerable<string> Methods => Routes.Split(' ').Where(word => word[0] != '/');
    public IEnumerable<string> Paths => Routes.Split(' ').Where(word => word[0] == '/');

    /// <param name="errors">The shape of the usual errors.</param>
    public JsonObject Describe(string method, string path, string tag, string errors)
    {
        var alias = Paths.ToList().IndexOf(path);
        var inPath = string.Join(' ', path.Split('/').Where(segment => segment.StartsWith('{')).Select(segment => segment.Trim('{', '}')));
        return new JsonObject
        {
            ["operationId"] = Id + (method == Methods.First() ? "" : "ByPost") + (alias == 0 ? "" : $"Alias{alias}"),
            ["summary"] = alias == 0 ? Summary : $"The same as {Paths.First()}",
            ["tags"] = new JsonArray(tag),
            ["security"] = Security.Split(' ').Select(scheme => scheme == "none" ? [] : new JsonObject { [scheme] = new JsonArray() }).ToJsonArray(),
            ["parameters"] = Parameters("path", inPath).Concat(Parameters("query", method == "GET" ? $"{Takes} {Query}" : Query)).ToJsonArray(),
            ["responses"] = Responses(method, path, errors),
        }.With("requestBody", method == "GET" ? null : Body());
    }

    private static IEnumerable<JsonObject> Parameters(string place, string shape) => Shapes.Members(shape).Select(member =>
        new JsonObject { ["name"] = member.Name, ["in"] = place, ["required"] = member.IsRequired, ["schema"] = Shapes.OfType(member.Type) });

    private static JsonObject Content(string mediaTypes, string? shape = null) => new(mediaTypes.Split(' ').Select(type =>
        KeyValuePair.Create(type, (JsonNode?)new JsonObject().With("schema", shape is null ? null : Shapes.Of(shape)))));

    private static JsonObject Response(string description, string shape) =>
        new() { ["description"] = description, ["content"] = shape.Contains('/') ? Content(shape) : Content("application/json", shape) };

    private static JsonObject Header(string name, string type) => new() { [name] = new JsonObject { ["schema"] = Shapes.OfType(type) } };

    private JsonObject? Body() =>
        TakesFile ? new() { ["required"] = true, ["content"] = Content("application/jsonl application/json text/csv") }
        : Takes == "" ? null
        : new()
        {
            ["required"] = Shapes.Members(Takes).Any(member => member.IsRequired),
            ["content"] = Content(IsJsonOnly ? "application/json" : "application/x-www-form-urlencoded application/json", Takes),
        };

    private JsonObject Responses(string method, string path, string errors)
    {
        var responses = new JsonObject
        {
            [Status.ToString(CultureInfo.InvariantCulture)] = Reply == Redirect ? Response("A page for the user", "text/html") : Response("Success", Reply),
        };
        if (Reply == Redirect)
        {
            responses[method == "GET" ? "302" : "303"] = new JsonObject { ["description"] = "The way on", ["headers"] = Header("Location", "text") };
            errors = "text/html";
        }

        foreach (var status in Refusals?.Statuses.Split(' ') ?? [])
        {
            responses[status] = Response("Refused, or a further step is due", Refusals!.Value.Shape);
        }

        var tooMany = path.StartsWith("/oauth/", StringComparison.Ordinal) || path == "/healthz" ? "LegacyTooMany" : "TooMany";
        responses["429"] = Response("Over a limit", tooMany).With("headers", Header("Retry-After", "int"));
        responses["4XX"] = Response("Bad input, or not allowed", errors);
        responses["503"] = Response("Storage, the vault or mail is down. Try again.", errors).With("headers", Header("Retry-After", "int"));
        return responses;
    }
}
