using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Identity.Tokens;

/// <summary>Signs and verifies this issuer's JWTs. The <c>typ</c> header keeps one kind from passing for another (RFC 8725 §3.11).</summary>
[Singleton]
public sealed class Jwts(IKeyRing keys, SsoSettings settings, TimeProvider time)
{
    public const string AccessToken = "at+jwt";
    public const string IdToken = "JWT";
    public const string LogoutToken = "logout+jwt";

    private readonly JsonWebTokenHandler handler = new() { MaximumTokenSizeInBytes = 16 * 1024 };

    // The library can only sign synchronously, which would hold a thread for every call to the vault.
    public async Task<string> Sign(string type, string audience, TimeSpan lifetime, JsonObject claims)
    {
        var (keyId, now) = ((await keys.Current()).SigningKeyId, time.GetUtcNow());
        (claims["iss"], claims["aud"], claims["iat"], claims["exp"]) =
            (settings.Issuer, audience, now.ToUnixTimeSeconds(), (now + lifetime).ToUnixTimeSeconds());
        var header = new JsonObject { ["alg"] = SecurityAlgorithms.RsaSha256, ["typ"] = type, ["kid"] = keyId };
        var content = $"{Encode(header)}.{Encode(claims)}";
        return $"{content}.{Base64Url.EncodeToString(await keys.Sign(keyId, SHA256.HashData(Encoding.ASCII.GetBytes(content))))}";
    }

    /// <summary>Checks the signature, issuer and type. Expiry and audience are the caller's to judge.</summary>
    public async Task<JsonWebToken?> Verify(string token, string type)
    {
        if (!handler.CanReadToken(token))
        {
            return null;
        }

#pragma warning disable CA5404
        var result = await handler.ValidateTokenAsync(token, new TokenValidationParameters
        {
            ValidIssuer = settings.Issuer,
            ValidTypes = [type],
            ValidAlgorithms = [SecurityAlgorithms.RsaSha256],
            IssuerSigningKeys = (await keys.Current()).Published,
            TryAllIssuerSigningKeys = false,
            ValidateAudience = false,
            ValidateLifetime = false,
        });
#pragma warning restore CA5404
        return result.IsValid ? (JsonWebToken)result.SecurityToken : null;
    }

    // Unescaped, because some clients compare the header's "at+jwt" as bytes.
    private static string Encode(JsonObject json) => Base64Url.EncodeToString(JsonBytes.Of(json).Span);
}
