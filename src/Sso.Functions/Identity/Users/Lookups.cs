namespace Sso.Functions.Identity.Users;

/// <summary>Points from an address or a provider identity to a user. It counts only while that user's row agrees.</summary>
internal sealed class Lookup : Document
{
    public required string UserId { get; set; }

    /// <summary>The revoked and expired permissions of whoever held this key before.</summary>
    public Dictionary<string, Permission> Barred { get; set; } = [];

    // Hashed, because the row outlives a deleted account.
    public static string KeyOf(string address) => Secrets.Hash($"address\n{address}");

    public static string KeyOf(string provider, string subject) => Secrets.Hash($"identity\n{provider}\n{subject}");
}

/// <summary>Keeps each address and identity to one user, though the lookup and the user are separate rows.</summary>
internal sealed class Lookups(StorageClients storage, Table<User> users)
{
    private readonly Table<Lookup> table = new(storage, "lookups", StoredJson.Default.Lookup);

    public async Task<User?> FindUser(string key) =>
        await table.Find(RowKey.Alone(key)) is { } lookup && await users.Find(UserStore.KeyOf(lookup.UserId)) is { } user && user.LookupKeys().Contains(key)
            ? user
            : null;

    /// <summary>Whoever holds the key or last let it go, deleted or not.</summary>
    public async Task<User?> FindLastHolder(string key) =>
        await table.Find(RowKey.Alone(key)) is { } lookup ? await users.Find(UserStore.KeyOf(lookup.UserId)) ?? StandInFor(lookup) : null;

    /// <summary>The id under which to find or make this key's user. Everyone who races to sign up gets the same one.</summary>
    public async Task<string> Reserve(string key) => (await Take(key, Guid.NewGuid().ToString(), joinsSignUp: true, rewritesOwn: false)).UserId;

    /// <summary>Points the key at a user who is about to be stored holding it.</summary>
    public async Task<Lookup> Claim(string key, User user)
    {
        // Rewriting a lookup that is already ours defeats a rival who has fenced us off but not yet written it.
        var lookup = await Take(key, user.Id, joinsSignUp: false, rewritesOwn: user.Row is not null);
        return lookup.UserId == user.Id ? lookup : throw Refusal.Conflict("That address or provider account belongs to another user.", "ALREADY_TAKEN");
    }

    /// <summary>Points a key at a user, unless it points somewhere already.</summary>
    public Task<bool> Remember(string key, string userId) => table.TrySave(RowKey.Alone(key), new Lookup { UserId = userId });

    // For a user whose row was never written.
    private static User StandInFor(Lookup lookup) => new() { Id = lookup.UserId, Status = UserStatus.Deleted, Permissions = lookup.Barred };

    private Task<Lookup> Take(string key, string userId, bool joinsSignUp, bool rewritesOwn) => table.Retry(RowKey.Alone(key), null, async stored =>
    {
        var lookup = stored ?? new Lookup { UserId = userId };
        if (lookup.UserId != userId)
        {
            var holder = await users.Find(UserStore.KeyOf(lookup.UserId));
            if (holder is null ? joinsSignUp : holder.LookupKeys().Contains(key))
            {
                return (true, lookup);
            }

            // The fence: should the holder be between its claim and its own write, that write now fails.
            holder ??= StandInFor(lookup);
            if (!await users.TrySave(UserStore.KeyOf(holder.Id), holder))
            {
                return (false, lookup);
            }

            lookup.UserId = userId;
            lookup.Barred = holder.BarredPermissions();
        }
        else if (stored is not null && !rewritesOwn)
        {
            return (true, lookup);
        }

        return (await table.TrySave(RowKey.Alone(key), lookup), lookup);
    });
}
