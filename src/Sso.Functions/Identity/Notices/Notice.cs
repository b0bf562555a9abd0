namespace Sso.Functions.Identity.Notices;

/// <summary>A mail or a back-channel logout, waiting in a user's row beside the change that caused it.</summary>
public sealed class Notice
{
    public string Id { get; set; } = Secrets.NewId();
    public string? To { get; set; }
    public Letter? Letter { get; set; }
    public AppLogout? Logout { get; set; }

    /// <summary>Set when it is first stored.</summary>
    public DateTimeOffset? CreatedAt { get; set; }

    /// <summary>Null for at once.</summary>
    public DateTimeOffset? DueAt { get; set; }
    public int Tries { get; set; }
}

/// <param name="SessionId">Null for all of the user's sessions.</param>
public sealed record AppLogout(string ClientId, string UserId, string? LegacySubject, string? SessionId);
