using System.Globalization;

namespace Sso.Functions.Web;

/// <summary>Puts stored facts as their owner would say them.</summary>
internal static class Wording
{
    // In order, since each browser also names the ones that it descends from.
    private static readonly (string Mark, string Name)[] Browsers =
        [("Edg", "Edge"), ("OPR/", "Opera"), ("Firefox/", "Firefox"), ("FxiOS/", "Firefox"), ("Chrome/", "Chrome"), ("CriOS/", "Chrome"), ("Safari/", "Safari")];

    private static readonly (string Mark, string Name)[] Systems =
        [("iPhone", "iPhone"), ("iPad", "iPad"), ("Android", "Android"), ("Windows", "Windows"), ("Macintosh", "Mac"), ("CrOS", "ChromeOS"), ("Linux", "Linux")];

    public static string Device(string? userAgent) =>
        (FirstIn(userAgent, Browsers) ?? "Unknown browser") + (FirstIn(userAgent, Systems) is { } system ? $" on {system}" : "");

    public static string Way(string method, SsoSettings settings) => method switch
    {
        SignInMethod.Email => "by mail",
        SignInMethod.Password => "with a password",
        SignInMethod.Passkey => "with a passkey",
        _ => $"with {settings.NameOfProvider(method)}",
    };

    /// <summary>Relative while it is recent, since the server does not know the reader's time zone.</summary>
    public static string Ago(DateTimeOffset then, TimeProvider time) => (time.GetUtcNow() - then) switch
    {
        { TotalMinutes: < 1 } => "just now",
        { TotalHours: < 1 } age => Units(age.Minutes, "minute"),
        { TotalDays: < 1 } age => Units(age.Hours, "hour"),
        { TotalDays: < 8 } age => Units(age.Days, "day"),
        _ => $"on {Day(then)}",
    };

    public static string Day(DateTimeOffset time) => time.UtcDateTime.ToString("d MMM yyyy", CultureInfo.InvariantCulture);

    public static string Join(params string?[] facts) => string.Join(" · ", facts.OfType<string>());

    private static string Units(int count, string unit) => $"{count} {unit}{(count == 1 ? "" : "s")} ago";

    private static string? FirstIn(string? userAgent, (string Mark, string Name)[] known) =>
        Array.Find(known, entry => userAgent?.Contains(entry.Mark, StringComparison.Ordinal) == true).Name;
}
