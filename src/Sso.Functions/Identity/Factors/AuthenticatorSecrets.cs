using System.Security.Cryptography;
using System.Text;
using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Identity.Factors;

/// <summary>Keeps each authenticator's secret encrypted under a data key of its own, which the vault wraps.</summary>
[Singleton]
public sealed class AuthenticatorSecrets(IKeyRing keys)
{
    private const int KeySize = 32, NonceSize = 12, TagSize = 16, HeaderSize = NonceSize + TagSize;

    public async Task<Authenticator> Seal(string userId, byte[] secret)
    {
        var (key, box) = (RandomNumberGenerator.GetBytes(KeySize), RandomNumberGenerator.GetBytes(HeaderSize + secret.Length));
        using (var aes = new AesGcm(key, TagSize))
        {
            aes.Encrypt(box.AsSpan(..NonceSize), secret, box.AsSpan(HeaderSize..), box.AsSpan(NonceSize..HeaderSize), Encoding.UTF8.GetBytes(userId));
        }

        return new Authenticator { DataKey = await keys.Wrap(key), EncryptedSecret = box };
    }

    /// <returns>The secret, and its data key under the vault's current version. Null when the old version is gone.</returns>
    public async Task<(byte[] Secret, WrappedKey DataKey)?> Open(string userId, Authenticator authenticator) =>
        await keys.Unwrap(authenticator.DataKey) is { Length: KeySize } key && Decrypt(key, authenticator.EncryptedSecret, userId) is { } secret
            ? (secret, await Rewrap(authenticator.DataKey, key))
            : null;

    private static byte[]? Decrypt(byte[] key, byte[] box, string userId)
    {
        if (box.Length <= HeaderSize)
        {
            return null;
        }

        try
        {
            var secret = new byte[box.Length - HeaderSize];
            using var aes = new AesGcm(key, TagSize);
            aes.Decrypt(box.AsSpan(..NonceSize), box.AsSpan(HeaderSize..), box.AsSpan(NonceSize..HeaderSize), secret, Encoding.UTF8.GetBytes(userId));
            return secret;
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    private async Task<WrappedKey> Rewrap(WrappedKey wrapped, byte[] key)
    {
        try
        {
            return wrapped.KeyId == (await keys.Current()).SigningKeyId ? wrapped : await keys.Wrap(key);
        }
        catch (UnavailableException)
        {
            // The old wrapping has just worked, so this can wait for the next sign-in.
            return wrapped;
        }
    }
}
