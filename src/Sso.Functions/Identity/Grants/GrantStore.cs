namespace Sso.Functions.Identity.Grants;

[Singleton]
public sealed class GrantStore(StorageClients storage, UserStore users, SsoSettings settings, TimeProvider time)
{
    internal const string TableName = "grants";

    private readonly Table<Grant> table = new(storage, TableName, StoredJson.Default.Grant);
    private readonly ShortCache<Grant?> cache = new(time);
    private readonly LastWritten lastWritten = new();

    /// <summary>A grant for someone who has passed the gate. It is not stored yet.</summary>
    public Grant NewFor(Passage passage, IReadOnlyList<string> scopes) => new()
    {
        Id = Secrets.NewId(),
        UserId = passage.Standing.User.Id,
        ClientId = passage.Standing.App.Id,
        Scopes = [.. scopes],
        SessionId = passage.Session.Id,
        AuthTime = passage.Session.SignedInAt,
        Method = passage.Session.Method,
        Amr = passage.Session.Amr,
        AppEpoch = passage.Standing.App.Epoch,
        UserEpoch = passage.Standing.User.Epoch,
        PermissionEpoch = passage.Standing.Permission?.Epoch ?? 0,
        LastUsedAt = time.GetUtcNow(),
        ExpiresAt = time.GetUtcNow() + settings.Lifetimes.AccessToken,
    };

    public async Task Add(Grant grant)
    {
        await table.Add(KeyOf(grant.OwnerId(), grant.Id), grant);
        lastWritten.Keep(grant);
    }

    /// <summary>A user's grant and the user, read side by side.</summary>
    /// <param name="willRewrite">Whether the caller, given this grant, hands out nothing until it has changed it.</param>
    public async Task<(Grant? Grant, User? User)> FindWithUser(string userId, string grantId, Func<Grant, bool>? willRewrite = null)
    {
        var key = KeyOf(userId, grantId);
        var grant = willRewrite is not null && lastWritten.Take(key) is { } remembered && willRewrite(remembered)
            ? Task.FromResult<Grant?>(remembered)
            : table.Find(key);
        var user = users.Find(userId);
        await Task.WhenAll(grant, user);
        return (await grant, await user);
    }

    /// <summary>Up to five seconds old, but never older than this instance's last change.</summary>
    public Task<Grant?> FindRecent(string ownerId, string grantId) => cache.Get(grantId, () => table.Find(KeyOf(ownerId, grantId)));

    public async Task<T> Change<T>(Grant grant, Func<Grant, T> change)
    {
        try
        {
            var (result, changed) = await table.Change(
                KeyOf(grant.OwnerId(), grant.Id), () => throw OAuthError.InvalidGrant("The grant has expired."), latest => (change(latest), latest), grant);
            lastWritten.Keep(changed);
            return result;
        }
        finally
        {
            cache.Forget(grant.Id);
        }
    }

    public Task End(Grant grant) => Change(grant, latest => latest.Ended = true);

    private static RowKey KeyOf(string ownerId, string grantId) => new(RowKey.Escape(ownerId), grantId);
}
