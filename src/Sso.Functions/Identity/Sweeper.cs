namespace Sso.Functions.Identity;

/// <summary>Deletes expired rows, as Table Storage has no time to live. Readers check expiry themselves and never depend on it.</summary>
[Singleton]
public sealed class Sweeper(StorageClients storage, UserStore users, SsoSettings settings, TimeProvider time)
{
    private const int MostQueries = 100;
    private static readonly string[] Tables =
    [
        GrantStore.TableName, Inboxes.TableName, Tickets.TableName, Counters.TableName,
        Devices.DeviceCodes.TableName, AuditLog.TableName, UserStore.TableName,
    ];

    private readonly Table<SweepPosition> positions = new(storage, "sweeps", StoredJson.Default.SweepPosition);

    /// <summary>Does a bounded amount of work in each table, from where the last run stopped. Returns the rows it dealt with.</summary>
    public async Task<int> Run() => (await Task.WhenAll(Tables.Select(Sweep))).Sum();

    private async Task<int> Sweep(string name)
    {
        // Rows are read only for their keys, so any document type will do.
        var table = new Table<SweepPosition>(storage, name, StoredJson.Default.SweepPosition);
        var continuation = (await positions.Find(RowKey.Alone(name)))?.Continuation;
        var (now, swept) = (time.GetUtcNow(), 0);
        for (var queries = 0; queries < MostQueries && swept < settings.Storage.SweepRowsPerRun; queries++)
        {
            var expired = await table.Scan($"SweepAt le {now}", Math.Min(settings.Storage.SweepRowsPerRun - swept, 1000), continuation);
            await Parallel.ForEachAsync(expired.Items, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (row, _) =>
                await (name == UserStore.TableName ? users.Tidy(row.Row!.Key) : table.Delete(row)));
            swept += expired.Items.Count;
            continuation = expired.Next;
            await positions.Change(RowKey.Alone(name), () => new(), position => position.Continuation = continuation);
            if (continuation is null)
            {
                break;
            }
        }

        return swept;
    }
}

internal sealed class SweepPosition : Document
{
    public string? Continuation { get; set; }
}
