using System.Security.Cryptography;
using System.Text.Json;

namespace Sso.Functions.Identity.Transfer;

/// <summary>Works out what a file's records make of one user. It touches no storage, so a dry run and a real one agree.</summary>
internal sealed class UserMerge(ImportRun run, Admins admins)
{
    // Leaves room in the row's 1 MiB for sessions and mail.
    private const int LargestRow = 200_000;

    public ImportReport Report { get; } = new();

    /// <param name="stored">The row of this id, which may be missing or deleted.</param>
    /// <param name="predecessors">Whoever held the user's address or identities before.</param>
    public User Apply(string id, User? stored, List<Entry> entries, List<User> predecessors)
    {
        var user = stored ?? new User { Id = id, Status = UserStatus.Deleted };
        foreach (var entry in entries)
        {
            var before = Json(user);
            var isNew = entry is PermissionEntry { ClientId: var clientId } ? user.PermissionFor(clientId) is null : stored is null && entry == entries[0];
            if (entry is UserEntry { User: var given })
            {
                if (user.Status == UserStatus.Deleted && given.Status != UserStatus.Deleted)
                {
                    (user, isNew) = (Create(entry.Place, user, given, predecessors), true);
                }

                Update(entry.Place, user, given);
            }
            else if (entry is PermissionEntry permission && !TryGrant(user, permission))
            {
                continue;
            }

            var after = Json(user) is { Length: <= LargestRow } json ? json : throw Refusal.Invalid("This user would be too large to store.");
            Report.Add(entry, isNew ? Outcome.Created : after == before ? Outcome.Unchanged : Outcome.Updated);
        }

        return user;
    }

    private static string Json(User user) => JsonSerializer.Serialize(user, StoredJson.Default.User);

    private User Create(Place place, User tombstone, User given, List<User> predecessors)
    {
        var user = JsonSerializer.Deserialize(Json(given), StoredJson.Default.User)!;
        (user.Id, user.Permissions, user.Outbox) = (tombstone.Id, tombstone.Permissions, tombstone.Outbox);
        user.FormerKeys = [.. tombstone.FormerKeys.Union(given.FormerKeys)];
        user.CreatedAt = given.CreatedAt == default ? run.Now : given.CreatedAt;
        user.Name = given is { Name: "", Email: { } address } ? EmailAddress.LocalPartOf(address) : given.Name;

        // Grants may have outlived the row, and none of them can have guessed this epoch.
        user.Epoch = Math.Max(tombstone.Epoch, RandomNumberGenerator.GetInt32(1 << 20, 1 << 30));
        if (tombstone.Epoch > 0)
        {
            user.AdminRole = AdminRole.None;
            Report.Note(place, $"{user.ShownEmail() ?? user.Id} was deleted here. The account comes back, with its revocations and no admin role.");
        }

        foreach (var predecessor in predecessors)
        {
            if (predecessor is { Status: UserStatus.Deleted, Epoch: > 0 } && tombstone.Epoch == 0)
            {
                Report.Note(place, $"{user.ShownEmail() ?? user.Id} was deleted here. The file makes the account again, with its revocations.");
            }

            // An approval that has yet to end is handed on as it is, below, by the account that is being replaced.
            var barred = predecessor.BarredPermissions()
                .Where(entry => predecessor.Email != user.Email || predecessor.PermissionFor(entry.Key)?.StatusAt(run.Now) == PermissionStatus.Revoked);
            foreach (var (clientId, permission) in barred.Where(entry => user.PermissionFor(entry.Key)?.StatusAt(run.Now) != PermissionStatus.Revoked))
            {
                user.Permissions[clientId] = permission;
            }

            // The account that this one replaces hands on what its address was given.
            if (predecessor.Email is not null && predecessor.Email == user.Email)
            {
                user.AdminRole = user.AdminRole > predecessor.AdminRole ? user.AdminRole : predecessor.AdminRole;
                predecessor.Permissions.Where(_ => user.EmailVerified).ToList().ForEach(entry => user.Permissions.TryAdd(entry.Key, entry.Value));
            }
        }

        return user;
    }

    private void Update(Place place, User user, User given)
    {
        var merge = new PermissionMerge(run, Report);
        foreach (var (clientId, permission) in given.Permissions)
        {
            merge.Apply(place, user, clientId, permission);
        }

        if (given.Status == UserStatus.Deleted)
        {
            KeepTombstone(place, user, given);
            return;
        }

        if (user.Email != given.Email)
        {
            throw Refusal.Invalid($"The user with the id {user.Id} has another address here, which an import does not change.");
        }

        user.Name = given.Name == "" ? user.Name : given.Name;
        AddCredentials(place, user, given);
        if (given.Status == UserStatus.Disabled && user.IsActive())
        {
            user.Status = admins.RoleOf(user) == AdminRole.SuperAdmin
                ? throw Refusal.Invalid("An import does not disable a super-admin. Do that in the console.")
                : UserStatus.Disabled;
            user.SignOutEverywhere();
        }
        else if (given.IsActive() && !user.IsActive())
        {
            Report.Note(place, $"{user.ShownEmail() ?? user.Id} stays disabled.");
        }
    }

    private void KeepTombstone(Place place, User user, User given)
    {
        if (user.Status == UserStatus.Deleted)
        {
            (user.FormerKeys, user.Epoch) = ([.. user.FormerKeys.Union(given.FormerKeys).TakeLast(100)], Math.Max(user.Epoch, 1));
        }
        else
        {
            Report.Note(place, $"{user.ShownEmail() ?? user.Id} is deleted in the file. An import deletes nobody, so the account stays.");
        }
    }

    // Once someone has signed in, a missing credential may be one that they removed, or a stranger's that was dropped.
    private void AddCredentials(Place place, User user, User given)
    {
        var isBare = user is { PasswordHash: null, Identities: [] };
        if (user.LastSignInAt is null && given.EmailVerified && (user.EmailVerified || isBare))
        {
            (user.EmailVerified, user.PasswordHash) = (true, user.PasswordHash ?? given.PasswordHash);
            user.Identities.AddRange([.. given.Identities.ExceptBy(user.Identities.Select(linked => linked.Provider), other => other.Provider)]);
            (user.Authenticator, user.Passkeys) = user.HasSecondFactor() ? (user.Authenticator, user.Passkeys) : (given.Authenticator, given.Passkeys);
            user.LastSignInAt = given.LastSignInAt;
        }
        else if (user.PasswordHash is null && given.PasswordHash is not null)
        {
            Report.Note(place, $"{user.Email} has an account here already, so the password is not imported.");
        }
    }

    // A permission may come before its user or its app. It waits in the row of that id, where it lets nobody in.
    private bool TryGrant(User user, PermissionEntry entry)
    {
        var app = run.Apps.Find(entry.ClientId);
        if (app is not null && entry.Permission is { Status: PermissionStatus.Approved, Role: var role } && !app.Roles.Contains(role))
        {
            Report.Fail(entry.Place, EntryValues.UnknownRole(app, role));
            return false;
        }

        new PermissionMerge(run, Report).Apply(entry.Place, user, entry.ClientId, entry.Permission);
        var missing = user.Status == UserStatus.Deleted ? $"user with the id {entry.UserId}" : app is null ? $"app with the id {entry.ClientId}" : null;
        if (missing is not null)
        {
            Report.Errors.Add(new(entry.Place, $"There is no {missing}. The permission is held, and counts once that is imported.", IsHeld: true));
        }

        return missing is null;
    }
}
