namespace Sso.Functions.Identity;

/// <summary>Reads and builds JSON objects. A read refuses a wrong type by the field's name.</summary>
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

    /// <summary>Adds a member only if it has a value.</summary>
    public static JsonObject With(this JsonObject json, string name, JsonNode? value)
    {
        if (value is not null)
        {
            json[name] = value;
        }

        return json;
    }

    public static JsonArray ToJsonArray(this IEnumerable<string> texts) => texts.Select(text => (JsonNode)text).ToJsonArray();

    public static JsonArray ToJsonArray(this IEnumerable<JsonNode> nodes) => new([.. nodes]);
}
