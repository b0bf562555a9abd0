namespace Sso.Functions.Identity.Tokens;

public static class Scopes
{
    public const string OpenId = "openid";
    public const string Profile = "profile";
    public const string Email = "email";
    public const string OfflineAccess = "offline_access";

    /// <summary>Opens the admin API. Only the client-credentials grant gives it.</summary>
    public const string Admin = "sso:admin";

    public static readonly IReadOnlyList<string> Standard = [OpenId, Profile, Email, OfflineAccess];

    /// <summary>What a request without <c>scope</c> means, and what a session check reveals.</summary>
    public static readonly IReadOnlyList<string> Default = [Profile, Email];

    public static string[] Parse(string? scope) => [.. (scope ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries).Distinct()];

    /// <summary>What a user's token for this app gets. Anything else is dropped (RFC 6749 §3.3).</summary>
    public static IReadOnlyList<string> ForUser(App app, string? requested) => Allowed(app, Parse(requested) is [_, ..] named ? named : Default);

    public static IReadOnlyList<string> Allowed(App app, IEnumerable<string> scopes) =>
        [.. scopes.Where(scope => scope != Admin && app.AllowedScopes.Contains(scope))];
}
