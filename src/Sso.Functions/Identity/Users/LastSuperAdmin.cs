namespace Sso.Functions.Identity.Users;

/// <summary>Super-admins who are about to lose the role, and until when each counts as gone.</summary>
internal sealed class Departures : Document
{
    public Dictionary<string, DateTimeOffset> Until { get; set; } = [];
}

/// <summary>Keeps one super-admin, even when two remove each other at the same moment.</summary>
[Singleton]
public sealed class LastSuperAdmin(StorageClients storage, UserStore users, UserLists lists, Admins admins, SsoSettings settings, TimeProvider time)
{
    private static readonly RowKey Key = RowKey.Alone("departures");
    private static readonly TimeSpan LongerThanAnyChange = TimeSpan.FromMinutes(4);

    private readonly Table<Departures> table = new(storage, "admins", StoredJson.Default.Departures);

    /// <summary>Runs a change that takes the role from <paramref name="user"/>, unless nobody else would have it.</summary>
    public async Task<T> Guard<T>(User user, Func<Task<T>> change)
    {
        if (admins.RoleOf(user) != AdminRole.SuperAdmin)
        {
            return await change();
        }

        await table.Retry(Key, null, async stored =>
        {
            var (departures, now) = (stored ?? new(), time.GetUtcNow());
            if (!(await SuperAdminIds()).Any(id => id != user.Id && departures.Until.GetValueOrDefault(id) <= now))
            {
                throw Refusal.Conflict("This is the last super-admin. Another must be added, and sign in, first.", "LAST_SUPER_ADMIN");
            }

            departures.Until[user.Id] = now + LongerThanAnyChange;
            return (await table.TrySave(Key, departures), true);
        });
        var result = await change();
        await table.Change(Key, () => new(), departures => departures.Until.Remove(user.Id));
        return result;
    }

    private async Task<IEnumerable<string>> SuperAdminIds()
    {
        var named = await Task.WhenAll(settings.AdminEmails.Select(users.FindByAddress));
        var appointed = (await lists.AppointedAdmins(new ListQuery(Limit: 200))).Items.Select(listed => listed.User);
        return named.OfType<User>().Concat(appointed).Where(user => admins.RoleOf(user) == AdminRole.SuperAdmin).Select(user => user.Id);
    }
}
