namespace Sso.Functions.Identity.Users;

/// <summary>Who may make an account for themselves. Invitations and imports do not ask.</summary>
[Singleton]
public sealed class SignUpPolicy(SsoSettings settings, Admins admins)
{
    /// <param name="provenAddress">Null when a provider's user has none.</param>
    public bool Allows(string? provenAddress) =>
        admins.IsNamedInSettings(provenAddress)
        || (settings.SignIn.SignUpEnabled && (settings.SignIn.SignUpDomains.Count == 0
            || (provenAddress is not null && settings.SignIn.SignUpDomains.Contains(EmailAddress.DomainOf(provenAddress)))));

    public void Require(string? provenAddress)
    {
        if (!Allows(provenAddress))
        {
            throw Refusal.Forbidden("New accounts are by invitation here. Ask an admin to invite you.", "SIGN_UP_CLOSED");
        }
    }
}
