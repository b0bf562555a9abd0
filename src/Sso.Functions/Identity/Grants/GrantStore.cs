namespace Sso.Functions.Identity.Grants;

[Singleton]
public sealed class GrantStore(StorageClients storage, UserStore users, SsoSettings settings, TimeProvider time)
{
    internal const string TableName = "grants";

    private readonly Table<Grant> table = new(storage, TableName, StoredJson.Default.Grant);
    private readonly ShortCache<Grant?> cache = new(time);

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

    public Task Add(Grant grant) => table.Add(KeyOf(grant.OwnerId(), grant.Id), grant);

    /// <summary>A user's grant and the user, read side by side.</summary>
    public async Task<(Grant? Grant, User? User)> FindWithUser(string userId, string grantId)
    {
        var (grant, user) = (table.Find(KeyOf(userId, grantId)), users.Find(userId));
        await Task.WhenAll(grant, user);
        return (await grant, await user);
    }

    /// <summary>Up to five seconds old, but never older than this instance's last change.</summary>
    public Task<Grant?> FindRecent(string ownerId, string grantId) => cache.Get(grantId, () => table.Find(KeyOf(ownerId, grantId)));

    public async Task<T> Change<T>(Grant grant, Func<Grant, T> change)
    {
        try
        {
            return await table.Change(KeyOf(grant.OwnerId(), grant.Id), () => throw OAuthError.InvalidGrant("The grant has expired."), change, grant);
        }
        finally
        {
            cache.Forget(grant.Id);
        }
    }

    public Task End(Grant grant) => Change(grant, latest => latest.Ended = true);

    private static RowKey KeyOf(string ownerId, string grantId) => new(RowKey.Escape(ownerId), grantId);
}
