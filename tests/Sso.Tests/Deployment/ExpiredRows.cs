using Azure.Data.Tables;

namespace Sso.Tests.Deployment;

/// <summary>Rows for the sweeper to find, in the format of docs/storage.md.</summary>
internal sealed class ExpiredRows(TableClient table, string partition)
{
    public static async Task<ExpiredRows> Plant(string storage, int count, DateTimeOffset now, string partition = "planted")
    {
        var table = new TableClient(storage, "tickets");
        await table.CreateIfNotExistsAsync();
        await table.SubmitTransactionAsync(Enumerable.Range(0, count).Select(row => new TableTransactionAction(
            TableTransactionActionType.Add,
            new TableEntity(partition, $"{row:000}") { ["Version"] = 1, ["Json0"] = "{}", ["SweepAt"] = now.AddMinutes(-1) })));
        return new ExpiredRows(table, partition);
    }

    public async Task<int> Remaining() => await table.QueryAsync<TableEntity>(row => row.PartitionKey == partition).CountAsync();
}
