using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Sso.StandIns.Vault;

/// <summary>The part of Key Vault's REST API that concerns one RSA key.</summary>
internal sealed class VaultApi(VaultStandIn vault)
{
    private static readonly JsonSerializerOptions Json = new() { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    private string KeyUrl => $"{vault.Address}keys/{VaultStandIn.KeyName}";

    public async Task Answer(HttpContext http) => await (await Route(http)).ExecuteAsync(http);

    private async Task<IResult> Route(HttpContext http)
    {
        if (http.Request.Headers.Authorization != $"Bearer {vault.Identity.Token}")
        {
            http.Response.Headers.WWWAuthenticate =
                $"Bearer authorization=\"https://login.windows.net/{Guid.Empty}\", resource=\"https://vault.azure.net\"";
            return Error(401, "Unauthorized");
        }

        if (http.Request.Path.Value!.Split('/', StringSplitOptions.RemoveEmptyEntries) is not ["keys", VaultStandIn.KeyName, var id, .. var rest])
        {
            return Error(404, "KeyNotFound");
        }

        var operation = id == "versions" ? "versions" : rest is [var name] ? name.ToLowerInvariant() : "get";
        if (await vault.Receive(operation, http.RequestAborted) is { } status)
        {
            return Fail(http, status);
        }

        return (operation, vault.Versions.FirstOrDefault(version => version.Id == id)) switch
        {
            ("versions", _) => Page(http.Request),
            (_, null) => Error(404, "KeyNotFound"),
            (_, { Enabled: false }) => Error(403, "Forbidden"),
            ("get", var version) => Results.Json(new { key = version.PublicKey(Kid(version)), attributes = version.Attributes }, Json),
            (_, var version) => Operate(version, operation, (await http.Request.ReadFromJsonAsync<Operand>())!),
        };
    }

    /// <summary>Ordered by id and so not by age, like the vault's.</summary>
    private IResult Page(HttpRequest request)
    {
        var skip = int.Parse(request.Query["$skiptoken"].FirstOrDefault() ?? "0", CultureInfo.InvariantCulture);
        var rest = vault.Versions.OrderBy(version => version.Id).Skip(skip).ToList();
        var next = $"{KeyUrl}/versions?api-version={request.Query["api-version"]}&$skiptoken={skip + vault.PageSize}";
        var value = rest.Take(vault.PageSize).Select(version => new { kid = Kid(version), attributes = version.Attributes });
        return Results.Json(new { value, nextLink = rest.Count > vault.PageSize ? next : null }, Json);
    }

    private IResult Operate(VaultKeyVersion version, string operation, Operand operand)
    {
        try
        {
            var input = Base64Url.DecodeFromChars(operand.Value);
            var output = (operation, operand.Alg) switch
            {
                ("sign", "RS256") => version.Rsa.SignHash(input, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1),
                ("wrapkey", "RSA-OAEP-256") => version.Rsa.Encrypt(input, RSAEncryptionPadding.OaepSHA256),
                ("unwrapkey", "RSA-OAEP-256") => version.Rsa.Decrypt(input, RSAEncryptionPadding.OaepSHA256),
                _ => throw new CryptographicException(),
            };
            return Results.Json(new { kid = Kid(version), value = Base64Url.EncodeToString(output) });
        }
        catch (CryptographicException)
        {
            return Error(400, "BadParameter");
        }
    }

    private static IResult Fail(HttpContext http, int status)
    {
        if (status == VaultStandIn.DroppedConnection)
        {
            http.Abort();
            return Results.Empty;
        }

        if (status == 429)
        {
            http.Response.Headers.RetryAfter = "600";
        }

        return Error(status, status == 429 ? "Throttled" : "Failed");
    }

    private string Kid(VaultKeyVersion version) => $"{KeyUrl}/{version.Id}";

    private static IResult Error(int status, string code) => Results.Json(new { error = new { code, message = code } }, statusCode: status);

    private sealed record Operand(string Alg, string Value);
}
