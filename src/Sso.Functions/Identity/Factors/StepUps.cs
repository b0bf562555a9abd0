namespace Sso.Functions.Identity.Factors;

/// <summary>Adds a second factor to a session that was opened without one.</summary>
[Singleton]
public sealed class StepUps(UserStore users)
{
    /// <summary>
    /// The session keeps its id and the time of its sign-in. It gets new cookies, so that a copy of the old ones gains nothing.
    /// </summary>
    /// <param name="change">Stored in the same write, and sees the session as it was.</param>
    /// <returns>The new cookies; null when the session had a second factor already.</returns>
    public async Task<SignedIn?> Raise(Visitor visitor, IEnumerable<string> amr, Action<Visitor>? change = null)
    {
        var (secret, sharedSecret, id, isRaised) = (Secrets.New(), Secrets.New(), visitor.Session.Id, false);
        var user = await users.Change(visitor.User.Id, latest =>
        {
            var current = visitor.AsOf(latest);
            change?.Invoke(current);
            var session = current.Session;
            isRaised = !session.HasMfa();
            if (isRaised)
            {
                (session.KeptMark, session.Amr) = (session.SignInMark, [.. session.Amr.Union(amr)]);
                (session.CookieHash, session.SharedCookieHash) = (Secrets.Hash(secret), Secrets.Hash(sharedSecret));
            }
        });
        return isRaised ? new SignedIn(visitor.AsOf(user), Ids.Join(user.Id, id, secret), Ids.Join(user.Id, id, sharedSecret)) : null;
    }
}
