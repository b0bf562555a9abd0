namespace Sso.Functions.Identity.Apps;

/// <summary>Apps are few and every request needs one, so each instance holds them all.</summary>
[Singleton]
public sealed class AppStore(StorageClients storage, TimeProvider time)
{
    private const string Partition = "apps";

    private readonly Table<App> table = new(storage, "apps", StoredJson.Default.App);
    private readonly ShortCache<AppSet> cache = new(time);

    public Task<AppSet> All() => cache.Get(Partition, async () => new AppSet((await table.Take($"PartitionKey eq {Partition}")).Items));

    /// <summary>Null for an unknown or disabled app.</summary>
    public async Task<App?> FindActive(string? id) => (await All()).Find(id) is { } app && app.IsActive() ? app : null;

    /// <summary>Straight from storage, for an admin who may have just changed it on another instance.</summary>
    public async Task<App> Get(string id) => await Find(id) ?? throw NotFound();

    public async Task<App?> Find(string id) => Ids.IsValid(id) ? await table.Find(KeyOf(id)) : null;

    /// <summary>False if the id is taken.</summary>
    public Task<bool> TryAdd(App app) => Write(() => table.TrySave(KeyOf(app.Id), app));

    public Task<App> Change(string id, Action<App> change) => Write(() =>
        table.Change(Ids.IsValid(id) ? KeyOf(id) : throw NotFound(), () => throw NotFound(), app =>
        {
            change(app);
            return app;
        }));

    public Task Delete(App app) => Write(() => table.Retry(KeyOf(app.Id), app, async stored =>
    {
        if (stored is not null)
        {
            await table.Delete(stored);
        }

        // The delete is conditional and silent, so only a read that finds nothing shows that it worked.
        return (stored is null, true);
    }));

    private static RowKey KeyOf(string id) => new(Partition, RowKey.Escape(id));

    private static RefusalException NotFound() => Refusal.NotFound("There is no app with that id.");

    private async Task<T> Write<T>(Func<Task<T>> write)
    {
        try
        {
            return await write();
        }
        finally
        {
            cache.Forget(Partition);
        }
    }
}
