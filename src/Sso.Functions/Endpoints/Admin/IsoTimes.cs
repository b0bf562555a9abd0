using System.Globalization;

namespace Sso.Functions.Endpoints.Admin;

internal static class IsoTimes
{
    /// <summary>A time without an offset is in UTC.</summary>
    public static DateTimeOffset? Time(this Parameters parameters, string name) => parameters[name] switch
    {
        null => null,
        [_, _, _, _, '-', ..] text when DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) => time,
        _ => throw Refusal.Invalid($"{name} must be an ISO 8601 time, such as 2030-01-31T17:00:00Z."),
    };
}
