namespace Sso.Functions.Identity.Challenges;

internal sealed class Counter : Document
{
    /// <summary>When each counted event stops counting.</summary>
    public List<DateTimeOffset> Until { get; set; } = [];

    public override DateTimeOffset? SweepAt() => Until.Count > 0 ? Until.Max() : DateTimeOffset.UnixEpoch;
}

/// <summary>Limits that hold across instances, over a sliding window.</summary>
[Singleton]
public sealed class Counters(StorageClients storage, TimeProvider time)
{
    internal const string TableName = "counters";

    private readonly Table<Counter> table = new(storage, TableName, StoredJson.Default.Counter);

    /// <summary>Counts one event, or refuses it with <paramref name="message"/>.</summary>
    /// <returns>Takes the event back, for a guess that turns out to be right.</returns>
    public async Task<Func<Task>> Count(string name, int limit, TimeSpan window, string message)
    {
        var (key, now) = (RowKey.Alone(Secrets.Hash(name)), time.GetUtcNow());
        var counted = await table.Change(key, () => new(), counter =>
        {
            counter.Until.RemoveAll(until => until <= now);
            counter.Until.Add(counter.Until.Count < limit ? now + window : throw Refusal.TooMany(message, counter.Until.Min() - now));
            return counter;
        });
        return () => table.Change(key, () => new(), counter => counter.Until.Remove(now + window), counted);
    }
}
