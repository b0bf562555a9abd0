using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Identity.Factors;

/// <summary>An enrolled authenticator app (RFC 6238), with all that decides whether a code counts.</summary>
public sealed class Authenticator
{
    public required WrappedKey DataKey { get; set; }

    /// <summary>AES-GCM under the data key, bound to the user's id: nonce, tag, ciphertext.</summary>
    public required byte[] EncryptedSecret { get; set; }
    public DateTimeOffset EnrolledAt { get; set; }

    /// <summary>The time step of the last code that was accepted. Only a later one counts (§5.2).</summary>
    public long LastStep { get; set; }

    /// <summary>Hashes that need no key, so that they outlive the vault.</summary>
    public List<string> RecoveryCodes { get; set; } = [];
    public List<string> SpentRecoveryCodes { get; set; } = [];

    /// <summary>When each wrong code of the last day was tried.</summary>
    public List<DateTimeOffset> WrongCodes { get; set; } = [];
}
