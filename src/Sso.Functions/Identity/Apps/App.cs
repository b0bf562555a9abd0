namespace Sso.Functions.Identity.Apps;

/// <summary>An OAuth client.</summary>
public sealed class App : Document
{
    public required string Id { get; set; }
    public string Name { get; set; } = "";
    public string? Description { get; set; }
    public string? LogoUri { get; set; }
    public string? HomepageUri { get; set; }
    public List<string> RedirectUris { get; set; } = [];
    public List<string> PostLogoutRedirectUris { get; set; } = [];
    public string? BackchannelLogoutUri { get; set; }
    public List<string> AllowedOrigins { get; set; } = [];
    public string TokenEndpointAuthMethod { get; set; } = "client_secret_basic";

    /// <summary>SHA-256 of a secret that we made, or an imported password-style hash.</summary>
    public string? SecretHash { get; set; }

    /// <summary>Null to require it of public apps only.</summary>
    public bool? RequirePkce { get; set; }
    public List<string> GrantTypes { get; set; } = [GrantType.Code, GrantType.Refresh];
    public List<string> AllowedScopes { get; set; } = [.. Scopes.Standard];
    public string Access { get; set; } = AppAccess.Approval;
    public List<string> AutoApproveDomains { get; set; } = [];
    public List<string> Approvers { get; set; } = [];
    public List<string> Roles { get; set; } = ["user", "admin"];
    public bool RequireConsent { get; set; }
    public bool RequireMfa { get; set; }
    public int RefreshGraceSeconds { get; set; }
    public List<string> Legacy { get; set; } = [];
    public string Status { get; set; } = "active";

    /// <summary>Replaced when the app is disabled. Grants of an earlier epoch are dead for good.</summary>
    public string Epoch { get; set; } = Secrets.NewId();
    public DateTimeOffset CreatedAt { get; set; }

    public bool IsActive() => Status == "active";

    public bool IsPublic() => TokenEndpointAuthMethod == "none";

    public bool NeedsPkce() => RequirePkce ?? IsPublic();

    public bool Has(string legacySwitch) => Legacy.Contains(legacySwitch);

    public IEnumerable<string> Origins() => RedirectUris.Concat(AllowedOrigins).Select(WebAddress.OriginOf).OfType<string>().Distinct();

    /// <summary>Where to send someone who wants to open the app.</summary>
    public string? LaunchUrl() => HomepageUri ?? Origins().FirstOrDefault();

    public bool AcceptsRedirect(string uri) => RedirectUris.Any(registered => WebAddress.Matches(registered, uri));

    public bool AcceptsAfterLogout(string uri) => PostLogoutRedirectUris.Count > 0
        ? PostLogoutRedirectUris.Any(registered => WebAddress.Matches(registered, uri))
        : WebAddress.OriginOf(uri) is { } origin && Origins().Contains(origin);

    public void RequireGrantType(string grantType)
    {
        if (!GrantTypes.Contains(grantType))
        {
            throw OAuthError.Of("unauthorized_client", $"This app's grant_types do not include {grantType}.");
        }
    }
}
