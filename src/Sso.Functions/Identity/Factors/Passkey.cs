namespace Sso.Functions.Identity.Factors;

/// <summary>A WebAuthn credential. Its user handle is the user's id, so signing in with it needs no lookup.</summary>
public sealed class Passkey
{
    public required byte[] Id { get; set; }

    /// <summary>COSE-encoded.</summary>
    public required byte[] PublicKey { get; set; }
    public required string Name { get; set; }
    public uint SignCount { get; set; }

    /// <summary>Whether its key may leave the device, as in a password manager.</summary>
    public bool IsBackupEligible { get; set; }

    /// <summary>How the browser said that it reaches the key, such as <c>usb</c> or <c>internal</c>.</summary>
    public List<string> Transports { get; set; } = [];
    public DateTimeOffset CreatedAt { get; set; }
    public DateTimeOffset? LastUsedAt { get; set; }

    /// <summary>Names it in a URL, for which the id can be too long.</summary>
    public string ShortId() => Secrets.Hash(Convert.ToHexString(Id))[..16];

    /// <summary>What using it shows: the key, and the user's PIN or biometric that unlocked it.</summary>
    public string[] Proves() => [IsBackupEligible ? Amr.SoftwareKey : Amr.HardwareKey, Amr.UserPresent, Amr.Mfa];
}
