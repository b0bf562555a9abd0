using System.Globalization;

namespace Sso.Functions.Endpoints.Console;

/// <summary>Reads and writes the values of the console's forms. Days are UTC days.</summary>
internal static class ConsoleFields
{
    private const string DayFormat = "yyyy-MM-dd";

    public static string AsField(this DateTimeOffset time) => time.UtcDateTime.ToString(DayFormat, CultureInfo.InvariantCulture);

    public static DateTimeOffset? StartOfDay(this Parameters form, string name) => form[name] switch
    {
        null => null,
        var text when DateTimeOffset.TryParseExact(text, DayFormat, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var day) => day,
        _ => throw Refusal.Invalid("Enter a date such as 2030-01-31."),
    };

    /// <summary>Access lasts through the day in the field <c>until</c>.</summary>
    public static DateTimeOffset? EndOfAccess(this Parameters form, TimeProvider time) =>
        form.StartOfDay("until")?.Add(new TimeSpan(23, 59, 59)) is not { } end ? null
        : end > time.GetUtcNow() ? end
        : throw Refusal.Invalid("The end date has passed. Choose today or later, or leave it empty.");

    public static string[] Split(this Parameters form, string name, string separators) =>
        (form[name] ?? "").Split($"\r\n\t {separators}".ToCharArray(), StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
