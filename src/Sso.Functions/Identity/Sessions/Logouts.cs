namespace Sso.Functions.Identity.Sessions;

/// <summary>A user's sessions that were logged out, as opposed to left to expire. Only a logout ends a session's tokens.</summary>
public sealed class Logouts
{
    private const int MostKept = 200;
    private static readonly TimeSpan LongestRefreshLifetime = TimeSpan.FromDays(365);

    public Dictionary<string, DateTimeOffset> BySession { get; set; } = [];

    /// <summary>Logouts up to this time are no longer listed, so any grant that has been idle since may be theirs.</summary>
    public DateTimeOffset? ForgottenUntil { get; set; }

    public bool Ends(Grant grant) => BySession.ContainsKey(grant.SessionId) || grant.LastUsedAt <= ForgottenUntil;

    public void Add(string sessionId, DateTimeOffset now)
    {
        BySession[sessionId] = now;
        while (BySession.MinBy(logout => logout.Value) is var oldest && (BySession.Count > MostKept || now - oldest.Value > LongestRefreshLifetime))
        {
            BySession.Remove(oldest.Key);
            // The margin covers a refresh that raced the logout, and clocks that differ.
            ForgottenUntil = oldest.Value + TimeSpan.FromMinutes(1);
        }
    }
}
