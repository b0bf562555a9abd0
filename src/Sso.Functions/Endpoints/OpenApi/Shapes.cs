namespace Sso.Functions.Endpoints.OpenApi;

/// <summary>
/// JSON Schemas in a short notation: members apart by spaces, each <c>name</c>, <c>name?</c> (optional) or <c>name:type</c>.
/// A type is a word below or a named shape, <c>[type]</c> for an array, <c>(a,b)</c> for a choice, and may end in <c>|null</c>.
/// </summary>
internal static class Shapes
{
    private const string PermissionStatus = "(pending,approved,revoked)";

    private static readonly string AppFields =
        "name description:text|null logo_uri:url|null homepage_uri:url|null redirect_uris:[url] post_logout_redirect_uris:[url] "
        + "backchannel_logout_uri:url|null allowed_origins:[url] token_endpoint_auth_method:(client_secret_basic,client_secret_post,none) "
        + $"require_pkce:bool grant_types:[{Choice(GrantType.All)}] allowed_scopes:[text] access:{Choice(AppAccess.All)} "
        + "auto_approve_domains:[text] approvers:[email] roles:[text] require_consent:bool require_mfa:bool refresh_grace_seconds:int "
        + $"legacy:[{Choice(LegacySwitch.All)}] status:(active,disabled)";

    private static readonly string OptionalAppFields = string.Join(' ', Members(AppFields).Skip(1).Select(field => $"{field.Name}?:{field.Type}"));

    private static readonly Dictionary<string, string> Named = new()
    {
        ["OAuthError"] = "error error_description type? title? status?:int detail? instance?",
        ["ApiError"] = "error:Reason",
        ["Reason"] = "code message status?:(pending,revoked,none)",
        ["TooMany"] = "error:(rate_limit_exceeded) error_description retry_after:int",
        ["LegacyTooMany"] = "success:bool error:LegacyTooManyReason",
        ["LegacyTooManyReason"] = "code:(RATE_LIMIT_EXCEEDED) message retry_after:int",
        ["Key"] = "kty use alg kid n e",
        ["Tokens"] = "access_token token_type:(Bearer) expires_in:int scope refresh_token? id_token?",
        ["Claims"] = $"sub role permissionStatus:{PermissionStatus} provider email?:email|null email_verified?:bool name? picture?:url",
        ["Introspection"] = "active:bool sub? iss? client_id? exp?:int aud? scope? token_type? iat?:int jti? gty? sid? role? permissionStatus?",
        ["SignIn"] = "success:bool message user?:Person requiresPin?:bool requiresTotp?:bool email?:email",
        ["Person"] = "id email:email|null name",
        ["CookieLoginRefusal"] = "error? message? code? status? success?:bool requiresPin?:bool requiresTotp?:bool email?:email",
        ["SessionCheck"] = "isValid:bool user?:SessionUser session?:Expiry error?:Reason",
        ["Verification"] = "authenticated:bool user?:SessionUser error?:Reason",
        ["SessionUser"] = "id email:email|null name:text|null username:email|null role? permissionStatus? permissions:Abilities",
        ["Abilities"] = "isAdmin:bool canViewUsers:bool canManageUsers:bool",
        ["Expiry"] = "expiresAt:time",
        ["App"] = $"client_id {AppFields} created_at:time",
        ["NewApp"] = $"name {OptionalAppFields}",
        ["AppChanges"] = $"name? {OptionalAppFields}",
        ["Admin"] = "id:text|null email:email name role:(admin,super-admin) namedInSettings:bool",
        ["User"] = "id email:email|null name status:(active,disabled) emailVerified:bool createdAt:time lastLoginAt:time|null loginMethods:[text]",
        ["Permission"] = $"userId? clientId name role status:{PermissionStatus} grantedAt:time|null grantedBy:text|null expiresAt:time|null reason:text|null",
        ["AccessRequest"] = "userId email:email|null emailVerified:bool name clientId appName requestedAt:time|null",
        ["AuditEvent"] = "time:time action actor userId:text|null clientId:text|null ip detail:text|null",
        ["ImportRemark"] = "line:int message held?:bool",
        ["ImportSample"] = "line:int subject outcome:(created,updated,unchanged)",
    };

    public static JsonObject All() => new(Named.Select(shape => KeyValuePair.Create(shape.Key, (JsonNode?)Of(shape.Value))));

    /// <summary>The schema of a named shape, or of a list of members.</summary>
    public static JsonObject Of(string shape) => Named.ContainsKey(shape) ? OfType(shape) : new()
    {
        ["type"] = "object",
        ["required"] = Members(shape).Where(member => member.IsRequired).Select(member => member.Name).ToJsonArray(),
        ["properties"] = new JsonObject(Members(shape).Select(member => KeyValuePair.Create(member.Name, (JsonNode?)OfType(member.Type)))),
    };

    public static IEnumerable<(string Name, bool IsRequired, string Type)> Members(string shape) =>
        from member in shape.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        let parts = member.Split(':', 2)
        select (parts[0].TrimEnd('?'), !parts[0].EndsWith('?'), parts.ElementAtOrDefault(1) ?? "text");

    public static string Choice(IEnumerable<string> values) => $"({string.Join(',', values)})";

    public static JsonObject OfType(string type) => type switch
    {
        [.. var plain, '|', 'n', 'u', 'l', 'l'] when OfType(plain) is var schema => schema.With("type", new JsonArray(schema.Text("type"), "null")),
        ['[', .. var item, ']'] => new() { ["type"] = "array", ["items"] = OfType(item) },
        ['(', .. var values, ')'] => OfType("text").With("enum", values.Split(',').ToJsonArray()),
        "text" => new() { ["type"] = "string" },
        "bool" => new() { ["type"] = "boolean" },
        "int" => new() { ["type"] = "integer" },
        "time" => OfType("text").With("format", "date-time"),
        "url" => OfType("text").With("format", "uri"),
        "email" => OfType("text").With("format", "email"),
        _ when Named.ContainsKey(type) => new() { ["$ref"] = $"#/components/schemas/{type}" },
        _ => throw new ArgumentException($"No shape is called {type}.", nameof(type)),
    };
}
