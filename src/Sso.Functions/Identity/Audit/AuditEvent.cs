namespace Sso.Functions.Identity.Audit;

public sealed class AuditEvent : Document
{
    /// <summary>Sorts newest first.</summary>
    public required string Id { get; set; }
    public required DateTimeOffset Time { get; set; }
    public required string Action { get; set; }

    /// <summary>Who did it: an address, or a client id.</summary>
    public required string Actor { get; set; }

    /// <summary>Whom it concerns.</summary>
    public string? UserId { get; set; }
    public string? ClientId { get; set; }
    public required string Ip { get; set; }
    public string? Detail { get; set; }
    public required DateTimeOffset KeepUntil { get; set; }

    public override DateTimeOffset? SweepAt() => KeepUntil;
}

public sealed record AuditFilter(string? UserId = null, string? ClientId = null, string? Action = null)
{
    public bool Matches(AuditEvent entry) =>
        (UserId ?? entry.UserId) == entry.UserId && (ClientId ?? entry.ClientId) == entry.ClientId && (Action ?? entry.Action) == entry.Action;
}
