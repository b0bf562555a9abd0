using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Identity.Sessions;

public abstract record SignInResult;

public sealed record SignedIn(Visitor Visitor, string Cookie, string SharedCookie) : SignInResult;

/// <param name="Ticket">Holds the <see cref="Proof"/> so far.</param>
public sealed record SecondFactorDue(string Ticket) : SignInResult;

/// <summary>The only place that makes a session, so no way in can skip a factor or admit a disabled user.</summary>
[Singleton]
public sealed class SignIns(
    UserStore users, SessionStore sessions, Tickets tickets, AuditLog audit, SsoMetrics metrics, SsoSettings settings, TimeProvider time)
{
    public const string SecondFactorTicket = "second-factor";

    /// <param name="user">A recent read of the user that <paramref name="proof"/> is about.</param>
    /// <param name="current">Whoever this browser is signed in as already.</param>
    public async Task<SignInResult> Complete(User user, Proof proof, Visitor? current, Caller caller)
    {
        if (!user.IsActive())
        {
            await audit.RecordFailure(user.ShownEmail() ?? user.Id, user.Id, caller, "account disabled");
            throw Refusal.Forbidden("This account is disabled. Ask an admin for help.", "ACCOUNT_DISABLED");
        }

        if (IsSecondFactorDue(user, proof))
        {
            return new SecondFactorDue(await tickets.Issue(SecondFactorTicket, proof, StoredJson.Default.Proof, settings.Lifetimes.Pin));
        }

        if (current is not null && current.User.Id != user.Id)
        {
            await sessions.LogOut(current.User, current.Session.Id, caller);
        }

        var (secret, sharedSecret, sessionId) = (Secrets.New(), Secrets.New(), "");
        LinkedIdentity? joined = null;
        user = await users.Change(user.Id, latest => sessionId = Start(latest).Id, user);
        if (joined is not null)
        {
            await audit.Record(AuditAction.ProviderLinked, user, caller, detail: joined.Provider);
        }

        metrics.SignedIn(proof.Method);
        await audit.Record(AuditAction.SignedIn, user, caller, detail: proof.Method);
        return new SignedIn(new Visitor(user, user.FindSession(sessionId)!), Ids.Join(user.Id, sessionId, secret), Ids.Join(user.Id, sessionId, sharedSecret));

        Session Start(User latest)
        {
            if (!latest.IsActive() || latest.Epoch != proof.Epoch || IsSecondFactorDue(latest, proof))
            {
                throw Refusal.Unauthenticated("The account changed while you were signing in. Sign in again.", "INVALID_CREDENTIALS");
            }

            var wasInUse = latest.LastSignInAt is not null || latest.EmailVerified || latest.PasswordHash is not null;
            joined = wasInUse && proof.Identity is { } identity && !latest.Has(identity) ? identity : null;
            proof.ApplyTo(latest);
            if (joined is not null)
            {
                latest.Notify(Providers.ProviderLinks.Notice(settings, joined));
            }

            var session = current is null ? null : latest.FindSession(current.Session.Id);
            if (session is null)
            {
                latest.Sessions.Add(session = new Session { Id = Secrets.NewId() });
            }

            var now = time.GetUtcNow();
            (session.CookieHash, session.SharedCookieHash, session.KeptMark) = (Secrets.Hash(secret), Secrets.Hash(sharedSecret), null);
            (session.Method, session.Amr, session.Ip, session.UserAgent) = (proof.Method, proof.Amr, caller.Ip, caller.UserAgent);
            latest.LastSignInAt = session.SignedInAt = now;
            session.Renew(now, settings.Lifetimes.Session);
            return session;
        }
    }

    // Joining a provider adds a way in, which the mailbox alone must not do for someone who has a passkey.
    private static bool IsSecondFactorDue(User user, Proof proof) => !proof.Amr.Contains(Amr.Mfa)
        && (user.Authenticator is not null || (user is { EmailVerified: true, Passkeys.Count: > 0 } && proof.Identity is { } identity && !user.Has(identity)));
}
