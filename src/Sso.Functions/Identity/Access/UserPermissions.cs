namespace Sso.Functions.Identity.Access;

/// <summary>A user's permissions as a whole. The changes are for use inside <see cref="UserStore.Change"/>.</summary>
public static class UserPermissions
{
    /// <summary>Sets a permission's status. Only a request that is approved keeps the tokens that it had.</summary>
    public static Permission SetAccess(this User user, string clientId, PermissionStatus status, string by, DateTimeOffset now)
    {
        var before = user.PermissionFor(clientId)?.StatusAt(now);
        var permission = user.Permissions[clientId] = user.PermissionFor(clientId) ?? new Permission { Status = status };
        if (before is not null && before != status && (before, status) is not (PermissionStatus.Pending, PermissionStatus.Approved))
        {
            permission.Epoch++;
            if (status != PermissionStatus.Approved)
            {
                user.TellAppOfAllLogouts(clientId);
            }
        }

        if (status == PermissionStatus.Pending && before != status)
        {
            permission.RequestedAt = now;
        }

        (permission.Status, permission.ExpiresAt, permission.Reason) = (status, null, null);
        (permission.DecidedAt, permission.DecidedBy) = status == PermissionStatus.Pending ? (null, null) : ((DateTimeOffset?)now, (string?)by);
        return permission;
    }

    /// <summary>What must outlive the account, with nothing personal in it: revocations, and end dates, which a new account would shed.</summary>
    public static Dictionary<string, Permission> BarredPermissions(this User user) => user.Permissions
        .Where(entry => entry.Value is { Status: PermissionStatus.Revoked } or { Status: PermissionStatus.Approved, ExpiresAt: not null })
        .ToDictionary(
            entry => entry.Key,
            entry => new Permission { Status = PermissionStatus.Revoked, DecidedAt = entry.Value.DecidedAt, DecidedBy = entry.Value.DecidedBy });

    /// <summary>Takes on the revocations that come with an address or identity, except where someone has decided for this very user.</summary>
    public static void Inherit(this User user, Dictionary<string, Permission> barred)
    {
        var undecided = barred.Where(entry =>
            user.PermissionFor(entry.Key) is null or { Status: PermissionStatus.Pending } or { DecidedBy: Permission.Automatic });
        foreach (var (clientId, permission) in undecided)
        {
            user.SetAccess(clientId, PermissionStatus.Revoked, permission.DecidedBy ?? "", permission.DecidedAt ?? user.CreatedAt);
        }
    }

    /// <summary>The <c>sub</c> by which an app knows the user.</summary>
    public static string SubjectFor(this User user, App app) =>
        (app.Has(LegacySwitch.ProviderSubject) ? user.PermissionFor(app.Id)?.LegacySubject : null) ?? user.Id;
}
