namespace Sso.Functions.Identity.Devices;

/// <summary>A device's wish to be signed in (RFC 8628), stored under the hash of its user code.</summary>
public sealed class DeviceRequest : Document
{
    public required string DeviceCodeHash { get; set; }
    public required string ClientId { get; set; }
    public required List<string> Scopes { get; set; }

    /// <summary>Where the device asked from, which helps the user to tell it from a stranger's.</summary>
    public required string Ip { get; set; }
    public required DateTimeOffset ExpiresAt { get; set; }
    public required int IntervalSeconds { get; set; }
    public DateTimeOffset? PolledAt { get; set; }

    /// <summary>Who answered. Null while nobody has.</summary>
    public string? UserId { get; set; }

    /// <summary>What they approved. Null if they declined.</summary>
    public string? GrantId { get; set; }

    // Kept a while longer, so that a late poll hears expired_token.
    public override DateTimeOffset? SweepAt() => ExpiresAt + TimeSpan.FromHours(1);
}
