using System.Buffers.Text;
using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Endpoints.OAuth;

[Endpoint(Errors.OAuth, Callers.Anyone)]
public sealed class Jwks(IKeyRing keys)
{
    [Function("Jwks")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = ".well-known/jwks.json")] HttpRequest request)
    {
        var published = (await keys.Current()).Published.Select(key => new JsonObject
        {
            ["kty"] = "RSA",
            ["use"] = "sig",
            ["alg"] = "RS256",
            ["kid"] = key.KeyId,
            ["n"] = Base64Url.EncodeToString(key.Parameters.Modulus),
            ["e"] = Base64Url.EncodeToString(key.Parameters.Exponent),
        });
        request.HttpContext.Response.Headers.CacheControl = $"public, max-age={(int)KeySet.CacheLifetime.TotalSeconds}";
        return Reply.Json(new JsonObject { ["keys"] = published.ToJsonArray() });
    }
}
