namespace Sso.Functions.Identity.Sessions;

/// <summary>Changes to a user's sessions, for use inside <see cref="UserStore.Change"/>.</summary>
public static class UserSessions
{
    private const int MostSessions = 100;

    /// <summary>Ends the session and its tokens, those with <c>offline_access</c> aside, and tells its apps.</summary>
    public static void LogOut(this User user, string sessionId, DateTimeOffset now)
    {
        if (user.FindSession(sessionId) is { } session)
        {
            user.Sessions.Remove(session);
            session.Apps.ForEach(clientId => user.TellAppOfLogout(clientId, sessionId));
        }

        if (!user.Logouts.BySession.ContainsKey(sessionId))
        {
            user.Logouts.Add(sessionId, now);
        }
    }

    /// <summary>Ends every token and every session, but for one if it is named.</summary>
    public static void SignOutEverywhere(this User user, string? exceptSessionId = null)
    {
        user.Epoch++;
        foreach (var clientId in user.Permissions.Keys)
        {
            user.TellAppOfAllLogouts(clientId, exceptSessionId);
        }

        user.Sessions.RemoveAll(session => session.Id != exceptSessionId);
    }

    /// <summary>Tells an app to end each session that the user has there.</summary>
    public static void TellAppOfAllLogouts(this User user, string clientId, string? exceptSessionId = null)
    {
        var entered = user.Sessions.Where(session => session.Apps.Contains(clientId)).ToList();
        foreach (var session in entered.Where(session => session.Id != exceptSessionId))
        {
            session.Apps.Remove(clientId);
            user.TellAppOfLogout(clientId, session.Id);
        }

        // The app's own session may have outlived ours.
        if (entered.Count == 0 && user.PermissionFor(clientId)?.FirstUsedAt is not null)
        {
            user.TellAppOfLogout(clientId, null);
        }
    }

    /// <summary>Drops expired sessions, and the least recently used beyond a limit that keeps the row small.</summary>
    public static User WithoutExpiredSessions(this User user, DateTimeOffset now)
    {
        user.Sessions.RemoveAll(session => session.ExpiresAt <= now);
        while (user.Sessions.Count > MostSessions)
        {
            user.Sessions.Remove(user.Sessions.MinBy(session => session.LastUsedAt)!);
        }

        return user;
    }

    private static void TellAppOfLogout(this User user, string clientId, string? sessionId) =>
        user.Outbox.Add(new Notice { Logout = new AppLogout(clientId, user.Id, user.PermissionFor(clientId)?.LegacySubject, sessionId) });
}
