using System.Text.Json;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Sso.Functions.Platform.Providers;

/// <summary>A provider's discovery document and keys, remembered for an hour.</summary>
internal sealed class OpenIdMetadata(string authority, ProviderCalls calls, TimeProvider time)
{
    private volatile Remembered? remembered;

    /// <param name="keyId">A key that must be there. If it is not, the provider has probably rotated, so the keys are read again.</param>
    public async Task<OpenIdConnectConfiguration> Get(string? keyId = null)
    {
        if (remembered is not { } known || time.GetUtcNow() >= known.Until
            || (keyId is not null && known.Configuration.SigningKeys.All(key => key.KeyId != keyId)))
        {
            remembered = known = new(await Read(), time.GetUtcNow().AddHours(1));
        }

        return known.Configuration;
    }

    private static void RequireSecure(params string?[] urls)
    {
        if (!urls.All(text => Uri.TryCreate(text, UriKind.Absolute, out var url)
            && url is { Scheme: "https" } or { Scheme: "http", IsLoopback: true }))
        {
            throw new ProviderException("The discovery document lacks an endpoint, or names one that is not HTTPS.");
        }
    }

    private async Task<OpenIdConnectConfiguration> Read()
    {
        try
        {
            var found = OpenIdConnectConfiguration.Create((await calls.Get($"{authority}/.well-known/openid-configuration")).GetRawText());
            RequireSecure(found.Issuer, found.AuthorizationEndpoint, found.TokenEndpoint, found.JwksUri, found.UserInfoEndpoint ?? found.Issuer);
            foreach (var key in new JsonWebKeySet((await calls.Get(found.JwksUri)).GetRawText()).GetSigningKeys())
            {
                found.SigningKeys.Add(key);
            }

            return found;
        }
        catch (Exception e) when (e is ArgumentException or JsonException or InvalidOperationException)
        {
            throw new ProviderException("The discovery document or the key set is malformed.", e);
        }
    }

    private sealed record Remembered(OpenIdConnectConfiguration Configuration, DateTimeOffset Until);
}
