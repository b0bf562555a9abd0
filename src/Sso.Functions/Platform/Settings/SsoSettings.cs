using Microsoft.Extensions.Configuration;

namespace Sso.Functions.Platform.Settings;

/// <summary>Every setting, checked once at start-up. docs/settings.md describes them.</summary>
public sealed class SsoSettings
{
    /// <exception cref="SettingsException">A setting is missing, malformed or unknown.</exception>
    public SsoSettings(IConfiguration configuration)
    {
        var read = new SettingsReader(configuration);
        var issuer = read.Url("Issuer");
        if (issuer is not { AbsolutePath: "/" })
        {
            read.Reject("Issuer", "must be the service's public URL with no path, such as https://sso.example.com.");
        }

        Issuer = issuer?.GetLeftPart(UriPartial.Authority) ?? "";
        AdminEmails = read.List("AdminEmails", text => System.Net.Mail.MailAddress.TryCreate(text, out var mail) && mail.Address == text, "mail addresses");
        ManagedIdentityClientId = read.Text("ManagedIdentityClientId", text => Guid.TryParse(text, out _), "a GUID");
        Storage = new StorageSettings(read);
        KeyVault = new KeyVaultSettings(read);
        Mail = new MailSettings(read);
        Providers = [.. read.Children("Providers").Select(name => ProviderSettings.Read(read, name)).OfType<ProviderSettings>()];
        Cookie = new CookieSettings(read, issuer);
        SignIn = new SignInSettings(read);
        Network = new NetworkSettings(read);
        RateLimits = new RateLimitSettings(read);
        Lifetimes = new LifetimeSettings(read);
        Brand = new BrandSettings(read);
        read.ThrowIfAnyIsBad();
        Names = read.Names;
    }

    /// <summary>The public origin, with no trailing slash.</summary>
    public string Issuer { get; }
    public bool IsHttps => Issuer.StartsWith("https:", StringComparison.Ordinal);
    public IReadOnlyList<string> AdminEmails { get; }
    public string? ManagedIdentityClientId { get; }
    public StorageSettings Storage { get; }
    public KeyVaultSettings KeyVault { get; }
    public MailSettings Mail { get; }
    public IReadOnlyList<ProviderSettings> Providers { get; }
    public CookieSettings Cookie { get; }
    public SignInSettings SignIn { get; }
    public NetworkSettings Network { get; }
    public RateLimitSettings RateLimits { get; }
    public LifetimeSettings Lifetimes { get; }
    public BrandSettings Brand { get; }

    /// <summary>The name of every setting that is read.</summary>
    public IReadOnlySet<string> Names { get; }

    /// <summary>What to call a provider, even one that is no longer set up.</summary>
    public string NameOfProvider(string name) => Providers.FirstOrDefault(provider => provider.Name == name)?.DisplayName ?? name;
}
