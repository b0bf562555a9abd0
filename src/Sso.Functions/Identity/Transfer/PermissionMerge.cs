namespace Sso.Functions.Identity.Transfer;

/// <summary>An import may add a permission, decide a request, change a role or revoke. It never lifts a revocation or an end date.</summary>
internal sealed class PermissionMerge(ImportRun run, ImportReport report)
{
    public void Apply(Place place, User user, string clientId, Permission given)
    {
        var (app, held) = (run.Apps.Find(clientId), user.PermissionFor(clientId));
        if (held?.StatusAt(run.Now) == PermissionStatus.Revoked)
        {
            if (given.StatusAt(run.Now) != PermissionStatus.Revoked)
            {
                report.Note(place, $"The access of {user.ShownEmail() ?? user.Id} to {app?.Name ?? clientId} was revoked or has expired, and stays so.");
            }

            return;
        }

        if (held is null || (held.Status, given.Status) is (PermissionStatus.Pending, PermissionStatus.Approved) or (_, PermissionStatus.Revoked))
        {
            held = user.SetAccess(clientId, given.Status, given.DecidedBy ?? run.Admin.Name, given.DecidedAt ?? run.Now);
            (held.RequestedAt, held.ExpiresAt, held.Reason) = (given.RequestedAt ?? held.RequestedAt, given.ExpiresAt, given.Reason);
            held.ConsentedScopes ??= given.ConsentedScopes;
            held.Epoch = Math.Max(held.Epoch, given.Epoch);
        }

        if (held.Status == given.Status)
        {
            held.Role = given.Role != Permission.NoRole ? given.Role
                : held is { Role: Permission.NoRole, Status: PermissionStatus.Approved } && app is not null ? app.Roles[0]
                : held.Role;
        }

        held.FirstUsedAt ??= given.FirstUsedAt;
        held.LegacySubject ??= given.LegacySubject;
    }
}
