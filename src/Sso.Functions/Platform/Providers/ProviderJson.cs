using System.Text.Json;

namespace Sso.Functions.Platform.Providers;

/// <summary>Reads a provider's JSON, in which any member may be missing or of another type.</summary>
internal static class ProviderJson
{
    public static JsonElement Member(this JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var member) ? member : default;

    /// <summary>A string or a number as text; null for anything else, and for an empty or broken string.</summary>
    public static string? Text(this JsonElement json, string name)
    {
        try
        {
            return json.Member(name) is { ValueKind: JsonValueKind.String or JsonValueKind.Number } member && member.ToString() is [_, ..] text
                ? text
                : null;
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    public static string Required(this JsonElement json, string name) =>
        json.Text(name) ?? throw new ProviderException($"The answer has no {name}.");

    /// <summary>Some providers write true as a string or as 1.</summary>
    public static bool IsTrue(this JsonElement json, string name) =>
        json.Member(name).ValueKind == JsonValueKind.True || json.Text(name) is "true" or "True" or "1";
}
