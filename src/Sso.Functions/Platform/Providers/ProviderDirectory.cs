namespace Sso.Functions.Platform.Providers;

/// <summary>The providers that the settings name.</summary>
[Singleton]
public sealed class ProviderDirectory(SsoSettings settings, ProviderCalls calls, TimeProvider time)
{
    private readonly Dictionary<string, Provider> byName = settings.Providers.ToDictionary(
        provider => provider.Name,
        Provider (provider) => provider.Name switch
        {
            "google" => new GoogleProvider(provider, calls, time),
            "microsoft" => new MicrosoftProvider(provider, calls, time),
            "line" => new LineProvider(provider, calls, time),
            "facebook" => new FacebookProvider(provider, calls),
            "github" => new GitHubProvider(provider, calls),
            _ => new OpenIdProvider(provider, calls, time),
        },
        StringComparer.OrdinalIgnoreCase);

    public Provider? Find(string name) => byName.GetValueOrDefault(name);
}
