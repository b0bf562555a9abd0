namespace Sso.Functions.Identity.Passwords;

[Singleton]
public sealed class PasswordChanges(UserStore users, PasswordHasher hasher, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    /// <summary>Sets a new password, which ends the user's other sessions and all tokens.</summary>
    public async Task Set(Visitor visitor, string? password, Caller caller)
    {
        visitor.RequireRecentSignIn(settings, time);
        var hash = await hasher.Hash(PasswordRules.Require(password));
        await users.Change(visitor.User.Id, user =>
        {
            // A passkey is not asked for: whoever has lost theirs needs this most, and a password opens no more than the mailbox does.
            if (visitor.AsOf(user) is { User.Authenticator: not null } latest)
            {
                latest.RequireMayChangeCredentials(settings, time);
            }

            user.PasswordHash = user.EmailVerified ? hash : throw Refusal.Invalid("Add a mail address before you set a password.");
            user.SignOutEverywhere(exceptSessionId: visitor.Session.Id);
            user.Notify(SignInLetters.SecurityNotice(settings, "Your password was changed", "Your other devices have been signed out."));
        });
        await audit.Record(AuditAction.PasswordChanged, visitor.User, caller);
    }
}
