namespace Sso.Functions.Identity.Sessions;

/// <summary>A signed-in user, and the session that they came with.</summary>
public sealed record Visitor(User User, Session Session)
{
    /// <summary>The code of a refusal that a fresh sign-in cures.</summary>
    public const string SignInAgain = "RECENT_SIGN_IN_REQUIRED";

    public bool SignedInRecently(SsoSettings settings, TimeProvider time) => time.GetUtcNow() - Session.SignedInAt <= settings.Lifetimes.RecentSignIn;

    /// <summary>For changes to credentials, so that a browser left open is not enough to take the account.</summary>
    public void RequireRecentSignIn(SsoSettings settings, TimeProvider time)
    {
        if (!SignedInRecently(settings, time))
        {
            throw Refusal.Unauthenticated("Sign in again to make this change.", SignInAgain);
        }
    }

    /// <summary>
    /// For any change to the ways into the account. Whoever has a second factor must have shown it, or their mailbox alone
    /// would be enough to enrol around it. On a page, either refusal becomes a trip to sign in and back.
    /// </summary>
    public void RequireMayChangeCredentials(SsoSettings settings, TimeProvider time)
    {
        RequireRecentSignIn(settings, time);
        if (User.HasSecondFactor() && !Session.HasMfa())
        {
            throw Refusal.Forbidden("Use your passkey or authenticator app to make this change.", "MFA_REQUIRED");
        }
    }

    /// <summary>The same visitor in the state that a change is looking at, so that a rule can be checked again there.</summary>
    public Visitor AsOf(User latest) => new(latest, RequireStillSignedIn(latest));

    /// <summary>For use inside a change, which may be looking at a later state than the one that let the visitor in.</summary>
    public Session RequireStillSignedIn(User latest) =>
        latest.IsActive() && latest.FindSession(Session.Id) is { } session ? session : throw Refusal.Unauthenticated("You have been signed out.");
}
