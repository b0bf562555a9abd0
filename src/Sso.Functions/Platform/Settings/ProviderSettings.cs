namespace Sso.Functions.Platform.Settings;

public sealed class ProviderSettings
{
    private static readonly string[] BuiltIn = ["google", "microsoft", "line", "facebook", "github"];

    public required string Name { get; init; }
    public required string DisplayName { get; init; }
    public required string ClientId { get; init; }
    public required string ClientSecret { get; init; }
    public Uri? Authority { get; init; }

    internal static ProviderSettings? Read(SettingsReader read, string key)
    {
        var (name, prefix) = (key.ToLowerInvariant(), $"Providers__{key}__");
        var clientId = read.Text(prefix + "ClientId");
        var clientSecret = read.Text(prefix + "ClientSecret");
        var authority = read.Url(prefix + "Authority");
        var displayName = read.Text(prefix + "DisplayName");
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
        return new() { Name = name, DisplayName = displayName, ClientId = clientId, ClientSecret = clientSecret, Authority = authority };
    }
}
