using Microsoft.IdentityModel.Tokens;

namespace Sso.Functions.Platform.Keys;

/// <summary>The RSA key that signs tokens and wraps data keys: in Key Vault when deployed, in a file locally.</summary>
/// <remarks>Every member throws <see cref="UnavailableException"/> when the key cannot be reached.</remarks>
public interface IKeyRing
{
    /// <summary>Answers from memory nearly always, since every token check calls it.</summary>
    ValueTask<KeySet> Current();

    /// <summary>RS256 over a SHA-256 digest.</summary>
    Task<byte[]> Sign(string keyId, byte[] digest);

    /// <summary>RSA-OAEP-256.</summary>
    Task<WrappedKey> Wrap(byte[] dataKey);

    /// <summary>Works for any version that still exists and is enabled, however old. Null when it is not.</summary>
    Task<byte[]?> Unwrap(WrappedKey wrapped);
}

/// <param name="SigningKeyId">The key that signs now.</param>
/// <param name="Published">The public keys that verify, each with its <c>KeyId</c> and <c>Parameters</c>.</param>
public sealed record KeySet(string SigningKeyId, IReadOnlyList<RsaSecurityKey> Published)
{
    /// <summary>How long clients are told that they may cache the published keys.</summary>
    public static readonly TimeSpan CacheLifetime = TimeSpan.FromHours(1);
}

public sealed record WrappedKey(string KeyId, byte[] Value);
