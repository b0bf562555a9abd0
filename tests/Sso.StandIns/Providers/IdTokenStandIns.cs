using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Sso.StandIns.Providers;

/// <summary>A provider that answers with an ID token. The user's members become its claims, and win over the usual ones.</summary>
public abstract class IdTokenStandIn(TimeProvider time) : ProviderStandIn
{
    private RSA key = RSA.Create(2048);
    private string keyId = "first";

    public bool SignsWrongly { get; set; }

    protected virtual JsonObject Header => new() { ["alg"] = "RS256", ["kid"] = keyId };

    public void RotateKey() => (key, keyId) = (RSA.Create(2048), Guid.NewGuid().ToString());

    protected virtual byte[] Sign(byte[] content) => key.SignData(content, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);

    protected IResult Discovery(string issuer, string tokenPath) => Results.Json(new
    {
        issuer,
        authorization_endpoint = Origin + AuthorizePath,
        token_endpoint = Origin + tokenPath,
        jwks_uri = $"{Origin}/keys",
    });

    protected IResult Keys() => Results.Json(new
    {
        keys = new[] { new { kty = "RSA", use = "sig", kid = keyId, n = Base64Url.EncodeToString(key.ExportParameters(false).Modulus), e = "AQAB" } },
    });

    protected async Task<IResult> Tokens(HttpRequest request, Func<JsonObject, string> issuerFor)
    {
        if (await Redeem(request) is not { } approval)
        {
            return Error("invalid_grant");
        }

        var (claims, now) = (approval.User.DeepClone().AsObject(), time.GetUtcNow().ToUnixTimeSeconds());
        claims["iss"] ??= issuerFor(claims);
        claims["aud"] ??= ClientId;
        claims["nonce"] ??= approval.Asked["nonce"];
        claims["iat"] ??= now;
        claims["exp"] ??= now + 3600;
        var content = $"{Encode(Header)}.{Encode(claims)}";
        var signature = Base64Url.EncodeToString(Sign(Encoding.ASCII.GetBytes(SignsWrongly ? "something else" : content)));
        return Results.Json(new { access_token = IssueToken(approval), token_type = "Bearer", id_token = $"{content}.{signature}" });
    }

    private static string Encode(JsonObject json) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(json.ToJsonString()));
}

/// <summary>Its tokens name the issuer without a scheme.</summary>
public sealed class GoogleStandIn(TimeProvider time) : IdTokenStandIn(time)
{
    protected override string AuthorizePath => "/o/oauth2/v2/auth";

    protected override async Task<IResult> Answer(HttpRequest request) => request.Path.Value switch
    {
        "/.well-known/openid-configuration" => Discovery("https://accounts.google.com", "/token"),
        "/keys" => Keys(),
        "/token" => await Tokens(request, _ => "accounts.google.com"),
        _ => Results.NotFound(),
    };
}

/// <summary>Its <c>common</c> endpoint publishes a template for an issuer.</summary>
public sealed class MicrosoftStandIn(TimeProvider time) : IdTokenStandIn(time)
{
    protected override string AuthorizePath => "/common/oauth2/v2.0/authorize";

    protected override async Task<IResult> Answer(HttpRequest request) => request.Path.Value!.Split('/') switch
    {
        [_, var tenant, "v2.0", ".well-known", "openid-configuration"] =>
            Discovery($"{Origin}/{(tenant == "common" ? "{tenantid}" : tenant)}/v2.0", "/common/oauth2/v2.0/token"),
        [_, "keys"] => Keys(),
        [_, _, "oauth2", "v2.0", "token"] => await Tokens(request, claims => $"{Origin}/{claims["tid"]}/v2.0"),
        _ => Results.NotFound(),
    };
}

/// <summary>Signs with the channel secret, and names no key.</summary>
public sealed class LineStandIn(TimeProvider time) : IdTokenStandIn(time)
{
    protected override string AuthorizePath => "/oauth2/v2.1/authorize";

    protected override JsonObject Header => new() { ["typ"] = "JWT", ["alg"] = "HS256" };

    protected override byte[] Sign(byte[] content) => HMACSHA256.HashData(Encoding.ASCII.GetBytes(ClientSecret), content);

    protected override async Task<IResult> Answer(HttpRequest request) =>
        request.Path == "/oauth2/v2.1/token" ? await Tokens(request, _ => "https://access.line.me") : Results.NotFound();
}
