using System.Buffers.Text;
using System.Text.Json;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Sso.Functions.Platform.Providers;

/// <summary>The ID token in a provider's token reply.</summary>
internal sealed class UpstreamIdToken
{
    private static readonly JsonWebTokenHandler Handler = new();
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(5);

    private readonly JsonWebToken token;

    public UpstreamIdToken(JsonElement reply)
    {
        try
        {
            token = new JsonWebToken(reply.Required("id_token"));
            Claims = JsonElement.Parse(Base64Url.DecodeFromChars(token.EncodedPayload));
            KeyId = token.Kid is [_, ..] id ? id : null;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or JsonException)
        {
            throw new ProviderException("The ID token is malformed.");
        }
    }

    public string? KeyId { get; }

    /// <summary>Not to be believed before <see cref="Verify"/>.</summary>
    public JsonElement Claims { get; }

    // OpenID Connect Core §3.1.3.7
    public async Task Verify(
        string clientId, string nonce, string[] issuers, IEnumerable<SecurityKey> keys, string[] algorithms, DateTimeOffset now)
    {
        var result = await Handler.ValidateTokenAsync(token, new TokenValidationParameters
        {
            ValidIssuers = issuers,
            ValidAudience = clientId,
            ValidAlgorithms = algorithms,
            IssuerSigningKeys = keys,
            LifetimeValidator = (notBefore, expires, _, _) =>
                expires > now.UtcDateTime - ClockSkew && !(notBefore > now.UtcDateTime + ClockSkew),
        });

        var problem = !result.IsValid ? result.Exception.GetType().Name
            : !Secrets.AreEqual(nonce, Claims.Text("nonce")) ? "its nonce is another sign-in's"
            : token.Audiences.Count() > 1 && Claims.Text("azp") != clientId ? "it was issued to another party"
            : null;
        if (problem is not null)
        {
            throw new ProviderException($"The ID token was refused: {problem}.");
        }
    }
}
