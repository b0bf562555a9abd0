using System.Web;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace Sso.Tests.Support;

/// <summary>An HTTP answer, read whole.</summary>
public sealed class Reply(Site site, Uri url, HttpResponseMessage response, byte[] bytes)
{
    /// <summary>What was asked for last, after any redirects.</summary>
    public Uri Url { get; } = url;
    public int Status { get; } = (int)response.StatusCode;
    public byte[] Bytes { get; } = bytes;
    public string Text => field ??= System.Text.Encoding.UTF8.GetString(Bytes);
    public Uri? Location => Header("Location") is { } location ? new Uri(Url, location) : null;
    public IReadOnlyList<string> SetCookies => response.Headers.NonValidated.TryGetValues("Set-Cookie", out var values) ? [.. values] : [];

    public JsonNode Json =>
        field ??= Text is ['{' or '[', ..] ? JsonNode.Parse(Text)! : throw new InvalidOperationException($"Not JSON: {this}");
    public IHtmlDocument Page => field ??= new HtmlParser().ParseDocument(Text);

    /// <summary>The words of the page, with single spaces between them.</summary>
    public string Words => string.Join(' ', Page.Body!.TextContent.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The error's code: from either JSON shape, or from a redirect back to an app.</summary>
    public string? Error => Location is not null ? Query("error") : this["error.code"] ?? this["error"];

    /// <summary>A JSON value as text, by a path such as <c>user.email</c> or <c>apps.0.role</c>. Null when absent.</summary>
    public string? this[string path] => path.Split('.').Aggregate<string, JsonNode?>(Json, (node, step) => node switch
    {
        JsonObject fields => fields[step],
        JsonArray items => items.ElementAtOrDefault(int.Parse(step)),
        _ => null,
    })?.ToString();

    public string? Header(string name) =>
        response.Headers.NonValidated.TryGetValues(name, out var values)
            || response.Content.Headers.NonValidated.TryGetValues(name, out values)
            ? values.ToString()
            : null;

    /// <summary>A parameter of the URL that this answer redirects to.</summary>
    public string? Query(string name) =>
        HttpUtility.ParseQueryString((Location ?? throw new InvalidOperationException($"Not a redirect: {this}")).Query)[name];

    public Reply Expect(int status)
    {
        if (Status != status)
        {
            Assert.Fail($"Expected {status}, but got {this}");
        }

        return this;
    }

    public void ExpectError(int status, string error) => Assert.Equal(error, Expect(status).Error);

    public override string ToString()
    {
        var body = Header("Content-Type")?.StartsWith("text/html") == true ? Words : Text;
        return $"{Status} from {Url} {(Location is null ? "" : $"to {Location}")}\n{body[..Math.Min(body.Length, 1500)]}\n{site.Diagnosis()}";
    }
}
