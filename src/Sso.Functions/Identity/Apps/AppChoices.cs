namespace Sso.Functions.Identity.Apps;

public static class AppAccess
{
    public const string Approval = "approval";
    public const string Open = "open";
    public const string Invite = "invite";

    public static readonly IReadOnlyList<string> All = [Approval, Open, Invite];
}

public static class GrantType
{
    public const string Code = "authorization_code";
    public const string Refresh = "refresh_token";
    public const string ClientCredentials = "client_credentials";
    public const string Device = "urn:ietf:params:oauth:grant-type:device_code";

    public static readonly IReadOnlyList<string> All = [Code, Refresh, ClientCredentials, Device];
}

/// <summary>Each gives up a safeguard for the sake of an app that cannot be changed. docs/migrating.md says which.</summary>
public static class LegacySwitch
{
    public const string UnapprovedTokens = "unapproved_tokens";
    public const string ReusableRefreshToken = "reusable_refresh_token";
    public const string ProviderSubject = "provider_subject";
    public const string TokenInUrl = "token_in_url";
    public const string Jsonp = "jsonp";

    public static readonly IReadOnlyList<string> All = [UnapprovedTokens, ReusableRefreshToken, ProviderSubject, TokenInUrl, Jsonp];
}
