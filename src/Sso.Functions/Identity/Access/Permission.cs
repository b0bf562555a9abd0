namespace Sso.Functions.Identity.Access;

public enum PermissionStatus
{
    Pending,
    Approved,
    Revoked,
}

/// <summary>One user's access to one app.</summary>
public sealed class Permission
{
    public const string NoRole = "none";

    /// <summary>Who decided, when it was the app's <c>access</c> or <c>auto_approve_domains</c>.</summary>
    public const string Automatic = "automatic";

    public required PermissionStatus Status { get; set; }
    public string Role { get; set; } = NoRole;
    public DateTimeOffset? RequestedAt { get; set; }
    public DateTimeOffset? DecidedAt { get; set; }
    public string? DecidedBy { get; set; }
    public string? Reason { get; set; }
    public DateTimeOffset? ExpiresAt { get; set; }

    /// <summary>Raised to end the user's tokens for this app for good.</summary>
    public int Epoch { get; set; }
    public List<string>? ConsentedScopes { get; set; }

    /// <summary>When the app first learnt of this user.</summary>
    public DateTimeOffset? FirstUsedAt { get; set; }

    /// <summary>The <c>sub</c> for a <see cref="LegacySwitch.ProviderSubject"/> app, fixed at first use.</summary>
    public string? LegacySubject { get; set; }

    /// <summary>An approval that has expired counts as revoked.</summary>
    public PermissionStatus StatusAt(DateTimeOffset now) => Status == PermissionStatus.Approved && ExpiresAt <= now ? PermissionStatus.Revoked : Status;
}

public static class PermissionStatusNames
{
    public static string Name(this PermissionStatus status) => status switch
    {
        PermissionStatus.Approved => "approved",
        PermissionStatus.Pending => "pending",
        _ => "revoked",
    };

    public static PermissionStatus Parse(string name) => name switch
    {
        "approved" or "active" => PermissionStatus.Approved,
        "pending" => PermissionStatus.Pending,
        "revoked" => PermissionStatus.Revoked,
        _ => throw Refusal.Invalid("status must be approved, pending or revoked."),
    };
}
