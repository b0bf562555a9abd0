namespace Sso.Functions.Platform.Settings;

public sealed class ProviderSettings
{
    private static readonly string[] BuiltIn = ["google", "microsoft", "line", "facebook", "github"];

    public required string Name { get; init; }
    public required string DisplayName { get; init; }
    public required string ClientId { get; init; }
    public required string ClientSecret { get; init; }
    public Uri? Authority { get; init; }

    /// <summary>False to have every address proven by mail, whatever the provider says of it.</summary>
    public bool TrustEmail { get; init; }

    /// <summary>Microsoft's directory.</summary>
    public string? Tenant { get; init; }

    /// <summary>Of Facebook's Graph API.</summary>
    public string? Version { get; init; }

    /// <summary>Whether <see cref="Authority"/> is a whole Microsoft issuer URL, and not just a host.</summary>
    public bool HasTenantInAuthority => NamesTenant(Authority);

    internal static ProviderSettings? Read(SettingsReader read, string key)
    {
        var (name, prefix) = (key.ToLowerInvariant(), $"Providers__{key}__");
        var clientId = read.Text(prefix + "ClientId");
        var clientSecret = read.Text(prefix + "ClientSecret");
        var authority = read.Url(prefix + "Authority");
        var displayName = read.Text(prefix + "DisplayName");
        var trustEmail = read.Flag(prefix + "TrustEmail", true);
        var tenant = read.Text(
            prefix + "Tenant",
            text => name == "microsoft" && !NamesTenant(authority) && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.'),
            "a directory's id or domain, and is only for microsoft with no directory in its Authority");
        var version = read.Text(
            prefix + "Version",
            text => name == "facebook" && text is ['v', .. var number] && System.Version.TryParse(number, out _),
            "a version such as v26.0, and is only for facebook");
        if (clientId is null && clientSecret is null)
        {
            return null;
        }

        if (clientId is null || clientSecret is null)
        {
            read.Reject(prefix + (clientId is null ? "ClientId" : "ClientSecret"), "is missing.");
            return null;
        }

        if (authority is null && !BuiltIn.Contains(name))
        {
            read.Reject(prefix + "Authority", "must be the provider's issuer URL.");
        }

        if (name is "password" or "email" or "passkey" || !name.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'))
        {
            read.Reject(prefix + "ClientId", "needs another provider name: letters, digits and hyphens, and not password, email or passkey.");
        }

        displayName ??= name switch { "line" => "LINE", "github" => "GitHub", _ => char.ToUpperInvariant(key[0]) + key[1..] };
        return new()
        {
            Name = name,
            DisplayName = displayName,
            ClientId = clientId,
            ClientSecret = clientSecret,
            Authority = authority,
            TrustEmail = trustEmail,
            Tenant = tenant,
            Version = version,
        };
    }

    private static bool NamesTenant(Uri? authority) => authority?.AbsolutePath.TrimEnd('/').EndsWith("/v2.0", StringComparison.Ordinal) == true;
}
