namespace Sso.Functions.Identity.Sessions;

[Singleton]
public sealed class SessionStore(UserStore users, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    /// <summary>By the session cookie, straight from storage.</summary>
    public Task<Visitor?> Find(string? cookie) => Find(cookie, session => session.CookieHash, users.Find);

    /// <summary>By <c>sso_token</c>, straight from storage.</summary>
    public Task<Visitor?> FindByShared(string? cookie) => Find(cookie, session => session.SharedCookieHash, users.Find);

    /// <summary>For session checks. A miss reads storage, since the sign-in may have just happened on another instance.</summary>
    public async Task<Visitor?> FindRecent(string? cookie, bool isShared)
    {
        Func<Session, string> hashOf = isShared ? session => session.SharedCookieHash : session => session.CookieHash;
        return await Find(cookie, hashOf, users.FindRecent) ?? await Find(cookie, hashOf, users.Find);
    }

    /// <summary>Counts this request as a use of the session.</summary>
    public async Task<Visitor> Renew(Visitor visitor)
    {
        var now = time.GetUtcNow();
        if (!visitor.Session.IsDueForRenewal(now))
        {
            return visitor;
        }

        var user = await users.Change(
            visitor.User.Id,
            latest =>
            {
                if (latest.FindSession(visitor.Session.Id) is { } session && session.IsDueForRenewal(now))
                {
                    session.Renew(now, settings.Lifetimes.Session);
                }
            },
            visitor.User);
        return new Visitor(user, user.FindSession(visitor.Session.Id) ?? visitor.Session);
    }

    public async Task LogOut(User user, string sessionId, Caller caller)
    {
        await users.Change(user.Id, latest => latest.LogOut(sessionId, time.GetUtcNow()), user);
        await audit.Record(AuditAction.SignedOut, user, caller);
    }

    private async Task<Visitor?> Find(string? cookie, Func<Session, string> hashOf, Func<string, Task<User?>> findUser) =>
        Ids.Split(cookie, 2) is [var userId, var sessionId, var secret]
        && await findUser(userId) is { } user && user.IsActive()
        && user.FindSession(sessionId) is { } session && time.GetUtcNow() < session.ExpiresAt && Secrets.Matches(secret, hashOf(session))
            ? new Visitor(user, session)
            : null;
}
