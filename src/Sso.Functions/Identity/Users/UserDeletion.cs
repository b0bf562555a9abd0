namespace Sso.Functions.Identity.Users;

/// <summary>Deletes an account, for an admin or for its owner.</summary>
[Singleton]
public sealed class UserDeletion(UserStore users, LastSuperAdmin lastSuperAdmin)
{
    /// <summary>What remains of a user: the id, the revocations, and the notices that have yet to go out.</summary>
    public static User TombstoneOf(User user)
    {
        user.SignOutEverywhere();
        return new User
        {
            Id = user.Id,
            Status = UserStatus.Deleted,
            Epoch = user.Epoch,
            Permissions = user.BarredPermissions(),
            FormerKeys = user.FormerKeys,
            Outbox = user.Outbox,
        };
    }

    /// <param name="beforehand">Runs within the change: to check the latest state, or to queue a last mail.</param>
    public Task Delete(User user, Action<User> beforehand) => lastSuperAdmin.Guard(user, () => users.Save(user.Id, user, latest =>
    {
        if (latest is null or { Status: UserStatus.Deleted })
        {
            return latest ?? throw UserStore.NotFound();
        }

        beforehand(latest);
        return TombstoneOf(latest);
    }));
}
