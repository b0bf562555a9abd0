namespace Sso.Functions.Identity;

/// <summary>Typed reads of a JSON object that someone sent, each refusing a wrong type by the field's name.</summary>
public static class JsonFields
{
    /// <summary>Null when absent, null or empty.</summary>
    public static string? Text(this JsonObject json, string name) => json[name] switch
    {
        null => null,
        JsonValue value when value.TryGetValue(out string? text) => text.Length == 0 ? null : text,
        _ => throw Refusal.Invalid($"{name} must be a string."),
    };

    public static bool? Flag(this JsonObject json, string name) => json[name] switch
    {
        null => null,
        JsonValue value when value.TryGetValue(out bool flag) => flag,
        _ => throw Refusal.Invalid($"{name} must be true or false."),
    };

    public static int? Number(this JsonObject json, string name) => json[name] switch
    {
        null => null,
        JsonValue value when value.TryGetValue(out int number) => number,
        _ => throw Refusal.Invalid($"{name} must be a whole number."),
    };

    public static List<string>? Texts(this JsonObject json, string name) => json[name] switch
    {
        null => null,
        JsonArray array when array.All(item => item is JsonValue value && value.TryGetValue(out string? _)) => [.. array.Select(item => (string)item!)],
        _ => throw Refusal.Invalid($"{name} must be an array of strings."),
    };

    public static JsonArray ToJsonArray(this IEnumerable<string> texts) => texts.Select(text => (JsonNode)text).ToJsonArray();

    public static JsonArray ToJsonArray(this IEnumerable<JsonNode> nodes) => new([.. nodes]);
}
