namespace Sso.Functions.Identity.Users;

/// <summary>
/// Reads and changes users. A change writes the lookups, listings and queue message that it needs <em>before</em> the
/// user's row, and readers check those against that row, so a crash at any point leaves nothing wrong.
/// </summary>
[Singleton]
public sealed partial class UserStore
{
    internal const string TableName = "users";
    private static readonly TimeSpan OutboxSafetyDelay = TimeSpan.FromMinutes(1);

    private readonly Table<User> table;
    private readonly Table<Listing> listings;
    private readonly Lookups lookups;
    private readonly ShortCache<User?> cache;
    private readonly WorkQueue queue;
    private readonly TimeProvider time;
    private readonly ILogger<UserStore> logger;

    public UserStore(StorageClients storage, WorkQueue queue, TimeProvider time, ILogger<UserStore> logger)
    {
        (this.queue, this.time, this.logger) = (queue, time, logger);
        table = new(storage, TableName, StoredJson.Default.User);
        listings = new(storage, UserLists.TableName, StoredJson.Default.Listing);
        lookups = new(storage, table);
        cache = new(time);
    }

    public static RefusalException NotFound() => Refusal.NotFound("There is no user with that id.");

    /// <summary>Straight from storage. Null for a deleted user too.</summary>
    public async Task<User?> Find(string id) => await FindEvenIfDeleted(id) is { Status: not UserStatus.Deleted } user ? user : null;

    public async Task<User?> FindEvenIfDeleted(string id) => Ids.IsValid(id) ? await table.Find(KeyOf(id)) : null;

    public async Task<User> Get(string id) => await Find(id) ?? throw NotFound();

    /// <summary>Up to five seconds old, but never older than this instance's last change.</summary>
    public Task<User?> FindRecent(string id) => cache.Get(id, () => Find(id));

    public Task<User?> FindByAddress(string address) => lookups.FindUser(Lookup.KeyOf(address));

    public Task<User?> FindByIdentity(LinkedIdentity identity) => lookups.FindUser(Lookup.KeyOf(identity.Provider, identity.Subject));

    /// <summary>The account of this address, made if need be. A new one is unverified until a sign-in proves the address.</summary>
    public Task<User> FindOrCreate(string address, string? name = null) =>
        FindOrCreate(Lookup.KeyOf(address), user => (user.Email, user.Name) = (address, name ?? EmailAddress.LocalPartOf(address)));

    /// <summary>The account of this identity, made with no address if need be.</summary>
    public Task<User> FindOrCreate(LinkedIdentity identity, string name) =>
        FindOrCreate(
            Lookup.KeyOf(identity.Provider, identity.Subject), user => (user.Identities, user.UnprovenEmail, user.Name) = ([identity], identity.Email, name));

    /// <summary>Changes a user who exists. <paramref name="change"/> runs again, on a fresh copy, if someone else got in first.</summary>
    /// <param name="known">A recent read, which saves the first one.</param>
    public Task<User> Change(string id, Action<User> change, User? known = null) => Save(id, known, stored =>
    {
        var user = stored is { Status: not UserStatus.Deleted } ? stored : throw NotFound();
        change(user);
        return user;
    });

    /// <summary>Stores what <paramref name="change"/> makes of the row, which may be missing or deleted.</summary>
    public Task<User> Save(string id, User? known, Func<User?, User> change) =>
        table.Retry(Ids.IsValid(id) ? KeyOf(id) : throw NotFound(), known, async stored =>
        {
            var before = new Footprint(stored);
            var user = change(stored);
            user.Row = before.Row;
            return (!table.HasChanged(user) || await TryCommit(before, user), user);
        });

    internal static RowKey KeyOf(string id) => RowKey.Alone(RowKey.Escape(id));

    /// <inheritdoc cref="Lookups.FindLastHolder"/>
    internal Task<User?> FindLastHolder(string key) => lookups.FindLastHolder(key);

    /// <inheritdoc cref="Lookups.Reserve"/>
    internal Task<string> ReserveId(string address) => lookups.Reserve(Lookup.KeyOf(address));

    /// <summary>Stores a new user without reading anything. False if the id, the address or an identity was ever used.</summary>
    internal async Task<bool> TryAdd(User user)
    {
        var claimed = new Footprint(null);
        claimed.Keys.AddRange(user.LookupKeys());
        return !(await Task.WhenAll(claimed.Keys.Select(key => lookups.Remember(key, user.Id)))).Contains(false) && await TryCommit(claimed, user);
    }

    /// <summary>All rows after an id, deleted users too, in the order of their keys. Only an export may read so much.</summary>
    internal Task<Slice<User>> Scan(string afterId, int limit, string? continuation) =>
        table.Scan($"PartitionKey gt {KeyOf(afterId).Partition}", limit, continuation);

    /// <summary>Drops a user's expired sessions.</summary>
    internal async Task Tidy(RowKey key)
    {
        if (await table.Find(key) is { } stored)
        {
            await Save(stored.Id, stored, user => user!.WithoutExpiredSessions(time.GetUtcNow()));
        }
    }

    private async Task<User> FindOrCreate(string key, Action<User> fill)
    {
        while (true)
        {
            var id = await lookups.Reserve(key);
            var user = await Save(id, null, stored =>
            {
                var created = new User { Id = id, CreatedAt = time.GetUtcNow() };
                fill(created);
                return stored ?? created;
            });
            if (user.LookupKeys().Contains(key))
            {
                return user;
            }
        }
    }

    private async Task<bool> TryCommit(Footprint before, User user)
    {
        var now = time.GetUtcNow();
        await ClaimKeys(before, user.WithoutExpiredSessions(now));
        var after = Listing.Of(user);
        var newNotices = user.Outbox.Where(notice => notice.CreatedAt is null).ToList();
        newNotices.ForEach(notice => notice.CreatedAt = now);

        // Read now, so that the later delete spares a listing that a still later change has written again.
        var outdated = Task.WhenAll(before.Listings.Where(key => !after.ContainsKey(key)).Select(listings.Find));
        await Task.WhenAll(
        [
            outdated,
            .. after.Where(listing => !before.Listings.Contains(listing.Key)).Select(listing => Put(listing.Key, listing.Value)),
            newNotices.Count > 0 ? queue.Send(user.Id, OutboxSafetyDelay) : Task.CompletedTask,
        ]);
        try
        {
            if (!await table.TrySave(KeyOf(user.Id), user))
            {
                return false;
            }
        }
        finally
        {
            cache.Forget(user.Id);
        }

        await FollowUp(
            [.. (await outdated).OfType<Listing>().Select(listings.Delete), newNotices.Count > 0 ? queue.Send(user.Id, TimeSpan.Zero) : Task.CompletedTask]);
        return true;

        Task Put(RowKey key, Listing listing)
        {
            listing.WrittenAt = now;
            return listings.Put([(key, listing)]);
        }
    }

    private async Task ClaimKeys(Footprint before, User user)
    {
        var keys = user.LookupKeys().ToList();
        foreach (var key in keys.Except(before.Keys))
        {
            user.Inherit((await lookups.Claim(key, user)).Barred);
        }

        // Only a restored user arrives with former keys that were never claimed here.
        await Task.WhenAll(user.FormerKeys.Except(before.FormerKeys).Select(key => lookups.Remember(key, user.Id)));
        user.FormerKeys = [.. user.FormerKeys.Union(before.Keys).Except(keys).TakeLast(100)];
    }

    // The change is stored. Readers skip an outdated listing, and the delayed message stands in for the prompt one.
    private async Task FollowUp(Task[] work)
    {
        try
        {
            await Task.WhenAll(work);
        }
        catch (UnavailableException e)
        {
            LogFollowUpFailed(e);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A stored change's follow-up failed, and is left to its fallback.")]
    private partial void LogFollowUpFailed(Exception exception);

    private sealed class Footprint(User? user)
    {
        public RowState? Row { get; } = user?.Row;
        public List<string> Keys { get; } = [.. user?.LookupKeys() ?? []];
        public List<string> FormerKeys { get; } = [.. user?.FormerKeys ?? []];
        public HashSet<RowKey> Listings { get; } = [.. Listing.Of(user).Keys];
    }
}
