namespace Sso.Functions.Identity.Factors;

/// <summary>For a user who has lost their second factors, or whose factors someone else holds.</summary>
[Singleton]
public sealed class FactorReset(UserStore users, Admins admins, AuditLog audit, SsoSettings settings)
{
    /// <summary>Removes every passkey and the authenticator, and ends the sessions and tokens that they may have opened.</summary>
    public async Task<User> Reset(Administrator admin, string userId)
    {
        admin.RequireAdmin();
        if (admin.User?.Id == userId)
        {
            // Or an admin's mailbox alone would be enough to take off their passkey.
            throw Refusal.Forbidden("Change your own factors on your account page, or ask another admin to reset them.");
        }

        var hadAny = false;
        var changed = await users.Change(userId, user =>
        {
            admins.RequireMayChange(admin, user);
            hadAny = user.HasSecondFactor();
            if (hadAny)
            {
                (user.Passkeys, user.Authenticator) = ([], null);
                user.SignOutEverywhere();
                user.Notify(SignInLetters.SecurityNotice(
                    settings,
                    "Your second factors were reset",
                    "An admin removed your passkeys, authenticator app and recovery codes, and signed you out. Sign in to set them up again."));
            }
        });
        await audit.Record(AuditAction.FactorsReset, admin, userId, detail: hadAny ? null : "there were none");
        return changed;
    }
}
