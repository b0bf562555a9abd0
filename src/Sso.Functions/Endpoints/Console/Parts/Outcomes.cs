using System.Globalization;

namespace Sso.Functions.Endpoints.Console;

/// <summary>
/// Tells the page after a form what was done. The URL carries only a name and a count, so that no link can put words
/// of its own into the console.
/// </summary>
internal static class Outcomes
{
    private static readonly Dictionary<string, string> Texts = new()
    {
        ["saved"] = "Saved.",
        ["enabled"] = "Enabled.",
        ["disabled"] = "Disabled.",
        ["deleted"] = "Deleted.",
        ["revoked"] = "Access revoked.",
        ["signed-out"] = "Signed out.",
        ["reset"] = "The second factors were removed.",
        ["appointed"] = "The role was given. It counts once they have signed in with that address.",
        ["dismissed"] = "The role was taken away.",
    };

    private static readonly (string Name, string One, string Many)[] Counts =
    [
        ("approved", "Approved 1 request.", "Approved # requests."),
        ("denied", "Denied 1 request.", "Denied # requests."),
        ("skipped", "1 request had already been decided, and was left as it is.", "# requests had already been decided, and were left as they are."),
        ("invited", "Invited 1 person.", "Invited # people."),
        ("unchanged", "1 person already had access.", "# people already had access."),
        ("barred", "1 person is revoked or disabled, and stays so.", "# people are revoked or disabled, and stay so."),
    ];

    public static IResult Redirect(string url, string done) => Reply.Redirect(Url.With(url, ("done", done)));

    public static IResult Redirect(string url, params IEnumerable<(string Name, int Count)> counts) =>
        Reply.Redirect(Url.With(url, counts.Where(entry => entry.Count > 0).Select(entry => (entry.Name, (string?)$"{entry.Count}"))));

    public static string? Describe(Parameters query)
    {
        var counted = Counts.Select(entry => !int.TryParse(query[entry.Name], NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? null
            : count == 1 ? entry.One
            : entry.Many.Replace("#", $"{count}", StringComparison.Ordinal));
        return string.Join(' ', counted.Prepend(Texts.GetValueOrDefault(query["done"] ?? "")).OfType<string>()) is [_, ..] text ? text : null;
    }
}
