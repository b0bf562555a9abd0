using System.Collections.Concurrent;

namespace Sso.Functions.Platform;

/// <summary>
/// Remembers reads for five seconds: the time within which a change made on one instance shows on all others.
/// Callers that arrive together share one read. What it returns is shared too, and must not be changed.
/// </summary>
public sealed class ShortCache<T>(TimeProvider time)
{
    private const int Capacity = 10_000;
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, Entry> entries = new();
    private DateTimeOffset nextEviction;
    private int addedSinceEviction;

    public Task<T> Get(string key, Func<Task<T>> read)
    {
        var now = time.GetUtcNow();
        if (entries.TryGetValue(key, out var entry) && now < entry.StaleAt && !entry.Read.Value.IsFaulted)
        {
            return entry.Read.Value;
        }

        Evict(now);
        // The entry exists before its read starts, so a Forget that follows a write cannot miss it.
        entry = new Entry(new Lazy<Task<T>>(read), now + Lifetime);
        entries[key] = entry;
        return entry.Read.Value;
    }

    public void Forget(string key) => entries.TryRemove(key, out _);

    private void Evict(DateTimeOffset now)
    {
        var isFull = Interlocked.Increment(ref addedSinceEviction) > Capacity;
        if (!isFull && now < nextEviction)
        {
            return;
        }

        nextEviction = now + Lifetime;
        addedSinceEviction = 0;
        foreach (var entry in entries.Where(entry => isFull || entry.Value.StaleAt <= now))
        {
            entries.TryRemove(entry);
        }
    }

    private sealed record Entry(Lazy<Task<T>> Read, DateTimeOffset StaleAt);
}
