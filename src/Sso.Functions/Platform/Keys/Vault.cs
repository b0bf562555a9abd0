using System.Collections.Concurrent;
using Azure;
using Azure.Core;
using Azure.Identity;
using Azure.Security.KeyVault.Keys;
using Azure.Security.KeyVault.Keys.Cryptography;
using RsaSecurityKey = Microsoft.IdentityModel.Tokens.RsaSecurityKey;

namespace Sso.Functions.Platform.Keys;

/// <summary>The calls made on one Key Vault key. Each succeeds soon or throws <see cref="UnavailableException"/>.</summary>
internal sealed class Vault(KeyClient client, string keyName)
{
    public const string Dependency = "key vault";
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, CryptographyClient> fetched = new();

    public static KeyClient Connect(Uri vault, TokenCredential credential, KeyClientOptions options)
    {
        // The SDK sends a token only to a host within the domain that its challenge names, which a loopback address cannot be.
        options.DisableChallengeResourceVerification = vault.IsLoopback;
        return new KeyClient(vault, credential, options.WithoutRetriesOrLogs());
    }

    public Task<List<KeyVersion>> EnabledVersions() => Call(async cancellation =>
    {
        List<KeyVersion> versions = [];
        await foreach (var key in client.GetPropertiesOfKeyVersionsAsync(keyName, cancellation))
        {
            if (key is { Enabled: true, CreatedOn: { } created })
            {
                versions.Add(new KeyVersion(key.Version, key.NotBefore > created ? key.NotBefore.Value : created, key.ExpiresOn));
            }
        }

        return versions;
    });

    public Task<RsaSecurityKey> PublicKey(string version) => Call(async cancellation =>
    {
        // A client fetches its public key before its first operation. Keeping this one makes each signature a single call.
        var key = Key(version);
        using var rsa = await key.CreateRSAAsync(cancellation);
        var parameters = rsa.ExportParameters(includePrivateParameters: false);
        fetched[version] = key;
        return new RsaSecurityKey(parameters) { KeyId = version };
    });

    public Task<byte[]> Sign(string version, byte[] digest) =>
        Call(async cancellation => (await Key(version).SignAsync(SignatureAlgorithm.RS256, digest, cancellation)).Signature);

    public Task<byte[]> Wrap(string version, byte[] dataKey) =>
        Call(async cancellation => (await Key(version).WrapKeyAsync(KeyWrapAlgorithm.RsaOaep256, dataKey, cancellation)).EncryptedKey);

    public Task<byte[]> Unwrap(string version, byte[] wrapped) =>
        Call(async cancellation => (await Key(version).UnwrapKeyAsync(KeyWrapAlgorithm.RsaOaep256, wrapped, cancellation)).Key);

    private CryptographyClient Key(string version) => fetched.GetValueOrDefault(version) ?? client.GetCryptographyClient(keyName, version);

    private static async Task<T> Call<T>(Func<CancellationToken, Task<T>> call)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            return await call(patience.Token);
        }
        catch (Exception e) when (e is RequestFailedException or OperationCanceledException or IOException or AuthenticationFailedException
            or System.Text.Json.JsonException or InvalidOperationException)
        {
            // The last is how the SDK reports a public key that it was refused, or that is not RSA.
            throw new UnavailableException(Dependency, e);
        }
    }
}
