using System.Buffers.Text;
using System.Security.Cryptography;

namespace Sso.StandIns.Vault;

public sealed class VaultKeyVersion(DateTimeOffset created)
{
    public string Id { get; } = Guid.NewGuid().ToString("N");
    public bool Enabled { get; set; } = true;
    public DateTimeOffset? ExpiresAt { get; set; }

    internal RSA Rsa { get; } = Generated(RSA.Create(2048));

    internal object Attributes => new { enabled = Enabled, created = created.ToUnixTimeSeconds(), exp = ExpiresAt?.ToUnixTimeSeconds() };

    internal object PublicKey(string kid)
    {
        var key = Rsa.ExportParameters(includePrivateParameters: false);
        string[] operations = ["sign", "verify", "wrapKey", "unwrapKey"];
        return new { kid, kty = "RSA", key_ops = operations, n = Base64Url.EncodeToString(key.Modulus), e = Base64Url.EncodeToString(key.Exponent) };
    }

    /// <summary>A key is generated on first use, which is not safe from two threads.</summary>
    private static RSA Generated(RSA rsa)
    {
        rsa.ExportParameters(includePrivateParameters: false);
        return rsa;
    }
}
