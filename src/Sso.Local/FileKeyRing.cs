using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.IdentityModel.Tokens;
using Sso.Functions.Platform.Keys;

namespace Sso.Local;

/// <summary>One RSA key, kept in the data folder, in place of Key Vault.</summary>
public sealed class FileKeyRing : IKeyRing
{
    private readonly RSA rsa;
    private readonly KeySet keys;

    private FileKeyRing(RSA rsa)
    {
        this.rsa = rsa;
        var published = new RsaSecurityKey(rsa.ExportParameters(includePrivateParameters: false));
        published.KeyId = Base64Url.EncodeToString(published.ComputeJwkThumbprint());
        keys = new KeySet(published.KeyId, [published]);
    }

    /// <summary>Of processes that start together on an empty folder, one makes the key and all use it.</summary>
    public static async Task<FileKeyRing> Open(string dataFolder)
    {
        var path = Path.Combine(SharedFiles.CreateFolder(dataFolder), "signing-key.pem");
        using var turn = await SharedFiles.Lock(path + ".lock");
        var rsa = RSA.Create(2048);
        if (!File.Exists(path))
        {
            SharedFiles.Write(path, rsa.ExportPkcs8PrivateKeyPem());
            return new FileKeyRing(rsa);
        }

        try
        {
            rsa.ImportFromPem(await File.ReadAllTextAsync(path));
            return new FileKeyRing(rsa);
        }
        catch (Exception e) when (e is ArgumentException or CryptographicException)
        {
            throw new StartupException($"{path} does not hold an RSA key. Restore it, or delete it to get a new one.", e);
        }
    }

    public ValueTask<KeySet> Current() => new(keys);

    // On the thread pool, so that the two signatures of a token reply are made side by side.
    public Task<byte[]> Sign(string keyId, byte[] digest) =>
        Task.Run(() => rsa.SignHash(digest, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));

    public Task<WrappedKey> Wrap(byte[] dataKey) =>
        Task.FromResult(new WrappedKey(keys.SigningKeyId, rsa.Encrypt(dataKey, RSAEncryptionPadding.OaepSHA256)));

    public Task<byte[]?> Unwrap(WrappedKey wrapped)
    {
        try
        {
            return Task.FromResult(wrapped.KeyId == keys.SigningKeyId ? rsa.Decrypt(wrapped.Value, RSAEncryptionPadding.OaepSHA256) : null);
        }
        catch (CryptographicException)
        {
            return Task.FromResult<byte[]?>(null);
        }
    }
}
