namespace Sso.Functions.Identity.Providers;

/// <summary>Adds a provider's identity to the account of a user who is signed in.</summary>
[Singleton]
public sealed class ProviderLinks(UserStore users, AuditLog audit, SsoSettings settings)
{
    private const int MostIdentities = 20;

    public static Letter Notice(SsoSettings settings, LinkedIdentity identity)
    {
        var (name, shown) = (settings.NameOfProvider(identity.Provider), identity.Email is null ? "" : $" ({identity.Email})");
        return SignInLetters.SecurityNotice(
            settings, $"{name} was linked to your account", $"An account at {name}{shown} can now be used to sign in as you.");
    }

    public async Task Add(Visitor visitor, LinkedIdentity identity, Caller caller)
    {
        var isNew = false;
        await users.Change(visitor.User.Id, user =>
        {
            visitor.RequireStillSignedIn(user);
            isNew = !user.Has(identity);
            if (isNew)
            {
                user.Identities.Add(
                    user.Identities.Count < MostIdentities ? identity : throw Refusal.Conflict("Unlink another provider account first."));
                user.Notify(Notice(settings, identity));
            }
        });

        if (isNew)
        {
            await audit.Record(AuditAction.ProviderLinked, visitor.User, caller, detail: identity.Provider);
        }
    }
}
