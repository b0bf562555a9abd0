namespace Sso.Functions.Identity.Apps;

/// <summary>An app's fields as the admin API, the console and the importer give and take them.</summary>
public static class AppFields
{
    private const string RedirectRule = "an https:// URL, an http:// URL on loopback or a native app's own scheme, with no fragment or wildcard";
    private const string UrlRule = "an https:// URL, or an http:// URL on loopback";
    private static readonly string[] AuthMethods = ["client_secret_basic", "client_secret_post", "none"];

    public static JsonObject ToJson(this App app) => new()
    {
        ["client_id"] = app.Id,
        ["name"] = app.Name,
        ["description"] = app.Description,
        ["logo_uri"] = app.LogoUri,
        ["homepage_uri"] = app.HomepageUri,
        ["redirect_uris"] = app.RedirectUris.ToJsonArray(),
        ["post_logout_redirect_uris"] = app.PostLogoutRedirectUris.ToJsonArray(),
        ["backchannel_logout_uri"] = app.BackchannelLogoutUri,
        ["allowed_origins"] = app.AllowedOrigins.ToJsonArray(),
        ["token_endpoint_auth_method"] = app.TokenEndpointAuthMethod,
        ["require_pkce"] = app.NeedsPkce(),
        ["grant_types"] = app.GrantTypes.ToJsonArray(),
        ["allowed_scopes"] = app.AllowedScopes.ToJsonArray(),
        ["access"] = app.Access,
        ["auto_approve_domains"] = app.AutoApproveDomains.ToJsonArray(),
        ["approvers"] = app.Approvers.ToJsonArray(),
        ["roles"] = app.Roles.ToJsonArray(),
        ["require_consent"] = app.RequireConsent,
        ["require_mfa"] = app.RequireMfa,
        ["refresh_grace_seconds"] = app.RefreshGraceSeconds,
        ["legacy"] = app.Legacy.ToJsonArray(),
        ["status"] = app.Status,
        ["created_at"] = app.CreatedAt.UtcDateTime,
    };

    /// <summary>Sets the fields that are given and leaves the rest. Null clears an optional text.</summary>
    public static void Apply(this App app, JsonObject fields)
    {
        app.Name = Text("name", app.Name, name => name.Length <= 100 && !name.Any(char.IsControl), "one line of up to 100 characters") ?? "";
        app.Description = Text("description", app.Description, text => text.Length <= 500, "up to 500 characters");
        app.LogoUri = Text("logo_uri", app.LogoUri, WebAddress.IsSecure, UrlRule);
        app.HomepageUri = Text("homepage_uri", app.HomepageUri, WebAddress.IsSecure, UrlRule);
        app.BackchannelLogoutUri = Text("backchannel_logout_uri", app.BackchannelLogoutUri, WebAddress.IsSecure, UrlRule);
        app.RedirectUris = List("redirect_uris", uri => WebAddress.IsRedirectUri(uri) ? uri : null, RedirectRule) ?? app.RedirectUris;
        app.PostLogoutRedirectUris =
            List("post_logout_redirect_uris", uri => WebAddress.IsRedirectUri(uri) ? uri : null, RedirectRule) ?? app.PostLogoutRedirectUris;
        app.AllowedOrigins = List("allowed_origins", AsOrigin, "an origin such as https://app.example.com, with no path") ?? app.AllowedOrigins;
        app.TokenEndpointAuthMethod = Choice("token_endpoint_auth_method", AuthMethods) ?? app.TokenEndpointAuthMethod;
        app.RequirePkce = fields.Flag("require_pkce") ?? app.RequirePkce;
        app.GrantTypes = Choices("grant_types", GrantType.All) ?? app.GrantTypes;
        app.AllowedScopes = List("allowed_scopes", AsWord, "a word of up to 64 ASCII characters") ?? app.AllowedScopes;
        app.Access = Choice("access", AppAccess.All) ?? app.Access;
        app.AutoApproveDomains = List("auto_approve_domains", EmailAddress.TryNormalizeDomain, "a mail domain such as example.com") ?? app.AutoApproveDomains;
        app.Approvers = List("approvers", EmailAddress.TryNormalize, "a mail address") ?? app.Approvers;
        app.Roles = List("roles", role => role == Permission.NoRole ? null : AsWord(role), "a word of up to 64 ASCII characters, other than none") ?? app.Roles;
        app.RequireConsent = fields.Flag("require_consent") ?? app.RequireConsent;
        app.RequireMfa = fields.Flag("require_mfa") ?? app.RequireMfa;
        app.RefreshGraceSeconds = fields.Number("refresh_grace_seconds") ?? app.RefreshGraceSeconds;
        app.Legacy = Choices("legacy", LegacySwitch.All) ?? app.Legacy;
        app.Status = Choice("status", ["active", "disabled"]) ?? app.Status;
        if (ProblemWith(app) is { } problem)
        {
            throw Refusal.Invalid(problem);
        }

        string? Text(string name, string? current, Func<string, bool> isValid, string rule) => fields.Text(name)?.Trim() switch
        {
            null or "" => fields.ContainsKey(name) ? null : current,
            var text => isValid(text) ? text : throw Refusal.Invalid($"{name} must be {rule}."),
        };

        string? Choice(string name, IReadOnlyList<string> choices) => Text(name, null, choices.Contains, $"one of {string.Join(", ", choices)}");

        List<string>? Choices(string name, IReadOnlyList<string> choices) =>
            List(name, text => choices.Contains(text) ? text : null, $"one of {string.Join(", ", choices)}");

        List<string>? List(string name, Func<string, string?> normalize, string rule) => fields.Texts(name) switch
        {
            null => null,
            { Count: > 50 } => throw Refusal.Invalid($"{name} may hold 50 values at most."),
            var texts => [.. texts.Select(text => normalize(text.Trim()) ?? throw Refusal.Invalid($"{name}: \"{text.Clip(200)}\" must be {rule}.")).Distinct()],
        };
    }

    private static string? ProblemWith(App app) => app switch
    {
        { Name: "" } => "name is required.",
        { Roles: [] } => "roles needs at least one role.",
        { RefreshGraceSeconds: < 0 or > 60 } => "refresh_grace_seconds must be from 0 to 60.",
        _ when app.IsPublic() && app.Has(LegacySwitch.ReusableRefreshToken) => "legacy: reusable_refresh_token is only for apps with a secret.",
        _ when app.IsPublic() && app.GrantTypes.Contains(GrantType.ClientCredentials) => "grant_types: client_credentials is only for apps with a secret.",
        _ => null,
    };

    // RFC 6749 §3.3. Roles follow the same rule, since they travel in a header.
    internal static string? AsWord(string text) =>
        text.Length is > 0 and <= 64 && text.All(c => c is > ' ' and <= '~' and not ('"' or '\\')) ? text : null;

    private static string? AsOrigin(string text) =>
        WebAddress.IsSecure(text) && Uri.TryCreate(text, UriKind.Absolute, out var url)
            && url is { PathAndQuery: "/", Fragment: "" } ? WebAddress.OriginOf(text) : null;
}
