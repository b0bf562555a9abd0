namespace Sso.Functions.Identity.Users;

/// <summary>What users do to their own accounts.</summary>
[Singleton]
public sealed class AccountChanges(UserStore users, UserDeletion deletion, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    public Task Rename(Visitor visitor, string? name, Caller caller) => Change(visitor, AuditAction.NameChanged, caller, user =>
        user.Name = User.NormalizeName(name) ?? throw Refusal.Invalid("Enter a name.", "INVALID_NAME"));

    public Task SignOutElsewhere(Visitor visitor, Caller caller) =>
        Change(visitor, AuditAction.UserSignedOutEverywhere, caller, user => user.SignOutEverywhere(exceptSessionId: visitor.Session.Id));

    public Task RemovePassword(Visitor visitor, Caller caller) =>
        visitor.User.PasswordHash is null
            ? Task.CompletedTask
            : RemoveWayIn(visitor, AuditAction.PasswordRemoved, "Your password was removed", caller, user => user.PasswordHash = null);

    public Task Unlink(Visitor visitor, string provider, string subject, Caller caller)
    {
        if (visitor.User.Identities.Find(linked => linked.Provider == provider && linked.Subject == subject) is not { } identity)
        {
            return Task.CompletedTask;
        }

        return RemoveWayIn(visitor, AuditAction.ProviderUnlinked, $"{settings.NameOfProvider(provider)} was unlinked", caller, Remove, provider);

        void Remove(User user)
        {
            user.Identities.RemoveAll(linked => linked.Provider == provider && linked.Subject == subject);
            user.UnprovenEmail = user.UnprovenEmail == identity.Email ? null : user.UnprovenEmail;
        }
    }

    public async Task Delete(Visitor visitor, Caller caller)
    {
        await deletion.Delete(visitor.User, user =>
        {
            visitor.AsOf(user).RequireMayChangeCredentials(settings, time);
            user.Notify(new Letter(
                "Your account was deleted",
                [$"Your {settings.Brand.Name} account has been deleted, and you have been signed out everywhere.", "If you did not expect this, tell an admin."]));
        });
        await audit.Record(AuditAction.UserDeleted, visitor.User, caller);
    }

    // Whoever came in that way, or is halfway in, goes with it.
    private Task RemoveWayIn(Visitor visitor, string action, string news, Caller caller, Action<User> remove, string? detail = null)
    {
        return Change(visitor, action, caller, Remove, detail);

        void Remove(User user)
        {
            visitor.AsOf(user).RequireMayChangeCredentials(settings, time);
            remove(user);
            if (!user.CanSignIn(settings))
            {
                throw Refusal.Conflict("That is your last way to sign in. Add a mail address or a passkey first.", "LAST_SIGN_IN_METHOD");
            }

            user.SignOutEverywhere(exceptSessionId: visitor.Session.Id);
            user.Notify(SignInLetters.SecurityNotice(settings, news, "It no longer signs you in. Your other devices have been signed out."));
        }
    }

    private async Task Change(Visitor visitor, string action, Caller caller, Action<User> change, string? detail = null)
    {
        var user = await users.Change(visitor.User.Id, latest =>
        {
            visitor.RequireStillSignedIn(latest);
            change(latest);
        });
        await audit.Record(action, user, caller, detail: detail);
    }
}
