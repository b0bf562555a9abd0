using System.Collections.Concurrent;

namespace Sso.Functions.Identity.Grants;

/// <summary>
/// Grants as this instance last wrote them. Such a copy may be stale, so it serves only as the start of a conditional
/// write, which fails if it is. That saves the read before spending a code or a refresh token.
/// </summary>
internal sealed class LastWritten
{
    private const int Capacity = 2000;

    private readonly ConcurrentDictionary<RowKey, RowState> rows = new();
    private int count;

    public void Keep(Grant grant)
    {
        if (grant.Row is { } row && rows.TryAdd(row.Key, row) && Interlocked.Increment(ref count) > Capacity)
        {
            count = 0;
            rows.Clear();
        }
    }

    public Grant? Take(RowKey key)
    {
        if (!rows.TryRemove(key, out var row))
        {
            return null;
        }

        Interlocked.Decrement(ref count);
        return DocumentRow.Parse(row, StoredJson.Default.Grant);
    }
}
