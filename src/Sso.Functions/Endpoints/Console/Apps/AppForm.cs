using System.Globalization;

namespace Sso.Functions.Endpoints.Console;

/// <summary>
/// The app form's values, as the JSON that the admin API takes. The form remembers a fingerprint of each field as it was
/// shown and saves only those that differ, so it cannot undo what another admin changed meanwhile.
/// </summary>
public sealed record AppForm(JsonObject Values, string Shown, string? Error = null)
{
    private static readonly string[] Texts =
        ["name", "description", "logo_uri", "homepage_uri", "backchannel_logout_uri", "token_endpoint_auth_method", "access"];
    private static readonly string[] Uris = ["redirect_uris", "post_logout_redirect_uris"];
    private static readonly string[] Words = ["allowed_origins", "allowed_scopes", "auto_approve_domains", "approvers", "roles"];
    private static readonly string[] Flags = ["require_pkce", "require_consent", "require_mfa"];
    private static readonly string[] Ticks = ["grant_types", "legacy"];

    /// <summary>A refusal's message starts with the name of the field that it is about.</summary>
    public string? FaultyField => Error?.Split(' ', ':')[0] is { } name && Values.ContainsKey(name) ? name : null;

    public static AppForm Of(App app) => new(app.ToJson(), string.Join(' ', app.ToJson().Select(Fingerprint)));

    public static AppForm Read(Parameters form)
    {
        const string Grace = "refresh_grace_seconds";
        KeyValuePair<string, JsonNode?>[] values =
        [
            .. Each(Texts, name => form[name]),
            .. Each(Uris, name => form.Split(name, "").ToJsonArray()),
            .. Each(Words, name => form.Split(name, ",").ToJsonArray()),
            .. Each(Flags, name => form[name] is not null),
            .. Each(Ticks, name => form.All(name).ToJsonArray()),
            new(Grace, int.TryParse(form[Grace] ?? "0", CultureInfo.InvariantCulture, out var seconds) ? seconds : (JsonNode?)form[Grace]),
        ];
        return new(new JsonObject(values), form["shown"] ?? "");

        static IEnumerable<KeyValuePair<string, JsonNode?>> Each(string[] names, Func<string, JsonNode?> read) =>
            names.Select(name => KeyValuePair.Create(name, read(name)));
    }

    public JsonObject Changes() => new(Values.Where(field => !Shown.Contains(Fingerprint(field), StringComparison.Ordinal))
        .Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone())));

    public string? Text(string name, string separator = " ") => Values[name] is JsonArray list ? string.Join(separator, list) : Values[name]?.ToString();

    public bool Has(string name, string value) => Values[name] is JsonArray list ? list.Any(item => (string?)item == value) : Text(name) == value;

    public string? ErrorAt(string name) => FaultyField == name ? Error : null;

    private static string Fingerprint(KeyValuePair<string, JsonNode?> field) => Secrets.Hash($"{field.Key}={field.Value?.ToJsonString()}")[..12];
}
