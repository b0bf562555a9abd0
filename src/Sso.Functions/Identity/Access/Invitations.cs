namespace Sso.Functions.Identity.Access;

public enum InvitationOutcome
{
    Invited,
    AlreadyApproved,
    /// <summary>Revoked or disabled. A pasted list of addresses must not undo that unnoticed.</summary>
    Barred,
}

/// <summary>Approves addresses in advance. Their accounts are made unverified, and are of use only to whoever proves the address.</summary>
[Singleton]
public sealed class Invitations(UserStore users, AppStore apps, Admins admins, AuditLog audit, TimeProvider time)
{
    private const int MostAtOnce = 50;

    /// <summary>Invites nobody unless every address is well formed.</summary>
    public async Task<IReadOnlyList<InvitationOutcome>> Invite(
        Administrator admin, string clientId, IEnumerable<string> texts, string? role, DateTimeOffset? expiresAt)
    {
        admin.RequireAdmin();
        var app = await apps.Get(clientId);
        var decision = new Decision(PermissionStatus.Approved, role ?? app.Roles[0], expiresAt);
        AccessDecisions.Validate(decision, app, time.GetUtcNow());
        var addresses = texts
            .Select(text => EmailAddress.TryNormalize(text) ?? throw Refusal.Invalid($"\"{text.Clip(100)}\" is not a mail address.", "INVALID_EMAIL"))
            .Distinct().ToList();
        if (addresses.Count is 0 or > MostAtOnce)
        {
            throw Refusal.Invalid($"Enter from 1 to {MostAtOnce} addresses. For more, use an import.");
        }

        if (!app.IsActive())
        {
            throw Refusal.Conflict("This app is disabled. Enable it before inviting anyone.");
        }

        foreach (var existing in (await Task.WhenAll(addresses.Select(users.FindByAddress))).OfType<User>())
        {
            admins.RequireMayChange(admin, existing);
        }

        return await Task.WhenAll(addresses.Select(address => Invite(admin, app, address, decision)));
    }

    private async Task<InvitationOutcome> Invite(Administrator admin, App app, string address, Decision decision)
    {
        var (now, outcome) = (time.GetUtcNow(), InvitationOutcome.Invited);
        var account = await users.FindOrCreate(address);
        await users.Change(account.Id, Approve, account);
        if (outcome == InvitationOutcome.Invited)
        {
            await audit.Record(AuditAction.AccessInvited, admin, account.Id, app.Id, decision.Role);
        }

        return outcome;

        void Approve(User user)
        {
            admins.RequireMayChange(admin, user);
            var before = user.PermissionFor(app.Id);
            outcome = !user.IsActive() || before?.Status == PermissionStatus.Revoked ? InvitationOutcome.Barred
                : before?.StatusAt(now) == PermissionStatus.Approved ? InvitationOutcome.AlreadyApproved
                : InvitationOutcome.Invited;
            if (outcome == InvitationOutcome.Invited)
            {
                var permission = user.SetAccess(app.Id, PermissionStatus.Approved, admin.Name, now);
                (permission.Role, permission.ExpiresAt) = (decision.Role!, decision.ExpiresAt);
                user.Notify(AccessLetters.Invited(app, permission, address));
            }
        }
    }
}
