using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace Sso.Functions.Web;

/// <summary>A query, a form or a flat JSON body. As in RFC 6749 §3.1, an empty value is absent and a repeated one is an error.</summary>
public sealed class Parameters
{
    private const int LargestPage = 200;

    // A null value stands for a JSON array or object.
    private readonly List<(string Name, string? Value)> pairs = [];

    public string? this[string name]
    {
        get
        {
            string? found = null;
            foreach (var pair in pairs)
            {
                if (pair.Name == name)
                {
                    found = found is null ? pair.Value ?? throw Refusal.Invalid($"{name} must be a string.") : throw GivenTwice(name);
                }
            }

            return found;
        }
    }

    public static Parameters Parse(string? encoded)
    {
        var parameters = new Parameters();
        foreach (var pair in new QueryStringEnumerable(encoded))
        {
            parameters.Add(pair.DecodeName().ToString(), pair.DecodeValue().ToString());
        }

        return parameters;
    }

    public string Required(string name) => this[name] ?? throw Refusal.Invalid($"{name} is required.");

    /// <summary>For checkboxes.</summary>
    public IReadOnlyList<string> All(string name) => [.. pairs.Where(pair => pair.Name == name).Select(pair => pair.Value).OfType<string>()];

    public void RequireNoRepeats()
    {
        HashSet<string> seen = [];
        // RFC 8707 lets resource repeat.
        if (pairs.Find(pair => !seen.Add(pair.Name) && pair.Name != "resource").Name is { } name)
        {
            throw GivenTwice(name);
        }
    }

    public int? Count(string name) => this[name] is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0 ? number
        : throw Refusal.Invalid($"{name} must be a whole number above 0.");

    public ListQuery ListQuery() => new(Math.Min(Count("limit") ?? 50, LargestPage), this["cursor"], this["q"]);

    internal static async Task<Parameters> FromBody(HttpRequest request)
    {
        var body = await request.ReadBytes();
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw Refusal.Invalid("The body must be form-encoded or JSON.");
        }

        if (body.IsEmpty || !(request.HasJsonBody() || body.Span[0] == '{'))
        {
            return Parse(Encoding.UTF8.GetString(body.Span));
        }

        var parameters = new Parameters();
        foreach (var (name, node) in RequestBody.ParseJson(body.Span))
        {
            parameters.Add(name, node switch
            {
                null => "",
                JsonValue value => value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value.ToJsonString(),
                _ => null,
            });
        }

        return parameters;
    }

    private static RefusalException GivenTwice(string name) => Refusal.Invalid($"{name.Clip(40)} is given more than once.");

    private void Add(string name, string? value)
    {
        if (value != "")
        {
            pairs.Add((name, value));
        }
    }
}

public static class RequestParameters
{
    public static Parameters ReadQuery(this HttpRequest request) => Parameters.Parse(request.QueryString.Value);

    /// <summary>The query of a GET, and the body of anything else.</summary>
    public static async Task<Parameters> ReadParameters(this HttpRequest request) =>
        request.IsRead() ? request.ReadQuery() : await Parameters.FromBody(request);
}
