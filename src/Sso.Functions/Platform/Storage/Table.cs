using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Azure;
using Azure.Data.Tables;

namespace Sso.Functions.Platform.Storage;

/// <summary>
/// A table of documents. Every write is conditional, so of those who read the same row exactly one gets to change it.
/// The table is created by the first write that misses it, which keeps start-up free of calls.
/// </summary>
public sealed class Table<T>(StorageClients clients, string name, JsonTypeInfo<T> type) where T : Document
{
    private const int MostTries = 60;
    private const int AttemptIdLength = 8;
    private const int AttemptsKept = 24;

    private readonly TableClient client = clients.Table(name);

    public Task<T?> Find(RowKey key) => StorageClients.Call(async () =>
    {
        var found = await client.GetEntityIfExistsAsync<TableEntity>(key.Partition, key.Row);
        return found.HasValue ? Parse(found.Value!) : null;
    });

    /// <summary>Stores a document under a new random key.</summary>
    public async Task Add(RowKey key, T document)
    {
        if (!await TrySave(key, document))
        {
            throw new InvalidOperationException($"A new key already exists in table {name}.");
        }
    }

    /// <summary>
    /// Applies <paramref name="change"/> to a private copy of the row and stores it, again and again until nobody else
    /// got in between. Nothing is written if it throws or changes nothing.
    /// </summary>
    /// <param name="create">Gives the document to start from when there is no row.</param>
    /// <param name="known">A recent read of the row, which saves the first read.</param>
    public Task<TResult> Change<TResult>(RowKey key, Func<T> create, Func<T, TResult> change, T? known = null) =>
        Retry(key, known, async stored =>
        {
            var document = stored ?? create();
            var before = stored?.Row?.Json ?? Serialize(document);
            var result = change(document);
            return (Serialize(document) == before || await TrySave(key, document), result);
        });

    /// <summary>Runs <paramref name="attempt"/> on a private copy of the row until it says that it is done.</summary>
    public async Task<TResult> Retry<TResult>(RowKey key, T? known, Func<T?, Task<(bool Done, TResult Result)>> attempt)
    {
        for (var tries = 0; tries < MostTries; tries++)
        {
            var (done, result) = await attempt(tries == 0 && known is not null ? Copy(known) : await Find(key));
            if (done)
            {
                return result;
            }

            await Task.Delay(Random.Shared.Next(Math.Min(tries * 4, 40)));
        }

        throw new UnavailableException("storage", new TimeoutException($"A row of table {name} is changing too often."));
    }

    /// <summary>Inserts a new document, or replaces the version that it was read from. False if someone else was first.</summary>
    public async Task<bool> TrySave(RowKey key, T document)
    {
        var attempt = Secrets.Random(AttemptIdLength * 3 / 4);
        var attempts = attempt + document.Row?.Attempts;
        attempts = attempts[..Math.Min(attempts.Length, AttemptIdLength * AttemptsKept)];
        var json = Serialize(document);
        var entity = DocumentRow.Write(key, json, attempts, document.SweepAt());
        var etag = await Write<ETag?>(async () =>
        {
            try
            {
                var response =
                    await (document.Row is { } row ? client.UpdateEntityAsync(entity, row.ETag, TableUpdateMode.Replace) : client.AddEntityAsync(entity));
                return response.Headers.ETag;
            }
            catch (RequestFailedException e) when (e.ErrorCode is "EntityAlreadyExists" || e.Status is 412 || (e.Status is 404 && document.Row is not null))
            {
                return null;
            }
        });
        if (etag is not null)
        {
            document.Row = new RowState(key, etag.Value, json, attempts);
            return true;
        }

        // The SDK's retry after a lost reply turns our own success into a conflict.
        if ((await Find(key))?.Row is { } current && current.Attempts.Contains(attempt, StringComparison.Ordinal))
        {
            // If someone has written since, the document is out of date, and must lose its next conditional write.
            var isLatest = current.Attempts.StartsWith(attempt, StringComparison.Ordinal);
            document.Row = new RowState(key, isLatest ? current.ETag : new ETag("W/\"datetime'2000-01-01T00%3A00%3A00.0000000Z'\""), json, attempts);
            return true;
        }

        return false;
    }

    /// <summary>Writes rows whatever was there, in one transaction. They must share a partition, and number 100 at most.</summary>
    public Task Put(IReadOnlyList<(RowKey Key, T Document)> rows) => Write(async () =>
    {
        var entities = rows.Select(row => DocumentRow.Write(row.Key, Serialize(row.Document), "", row.Document.SweepAt())).ToList();
        return entities is [var only]
            ? await client.UpsertEntityAsync(only, TableUpdateMode.Replace)
            : (await client.SubmitTransactionAsync(entities.Select(entity => new TableTransactionAction(TableTransactionActionType.UpsertReplace, entity))))
                .GetRawResponse();
    });

    /// <summary>Deletes the row unless it has changed since it was read. Racers can all succeed, so this cannot spend anything.</summary>
    public Task Delete(T document) => StorageClients.Call(async () =>
    {
        var row = document.Row ?? throw new InvalidOperationException("The document was never stored.");
        try
        {
            return await client.DeleteEntityAsync(row.Key.Partition, row.Key.Row, row.ETag);
        }
        catch (RequestFailedException e) when (e.Status is 412)
        {
            return null;
        }
    });

    /// <summary>One call's worth of rows, in key order. It may be empty and still have a continuation.</summary>
    /// <param name="filter">Its holes are quoted as values, so nobody's text becomes part of the query.</param>
    public Task<Slice<T>> Query(FormattableString filter, int limit, string? continuation) => Page(client, filter, limit, continuation);

    /// <summary>As <see cref="Query"/>, for the sweeper and the export, which walk a whole table and can wait.</summary>
    public Task<Slice<T>> Scan(FormattableString filter, int limit, string? continuation) => Page(clients.PatientTable(name), filter, limit, continuation);

    /// <summary>Up to <paramref name="limit"/> rows, however many calls that takes.</summary>
    public async Task<Slice<T>> Take(FormattableString filter, int limit = int.MaxValue, string? continuation = null)
    {
        List<T> rows = [];
        do
        {
            var slice = await Query(filter, Math.Min(limit - rows.Count, 1000), continuation);
            rows.AddRange(slice.Items);
            continuation = slice.Next;
        }
        while (continuation is not null && rows.Count < limit);

        return new Slice<T>(rows, continuation);
    }

    /// <summary>A stored document as it was read, free to be changed.</summary>
    public T Copy(T document) => DocumentRow.Parse(document.Row ?? throw new InvalidOperationException("The document was never stored."), type);

    public bool HasChanged(T document) => Serialize(document) != document.Row?.Json;

    private string Serialize(T document) => JsonSerializer.Serialize(document, type);

    private T Parse(TableEntity entity) => DocumentRow.Parse(DocumentRow.Read(entity), type);

    private Task<Slice<T>> Page(TableClient from, FormattableString filter, int limit, string? continuation) => StorageClients.Call(async () =>
    {
        try
        {
            await foreach (var page in from.QueryAsync<TableEntity>(TableClient.CreateQueryFilter(filter), limit).AsPages(continuation))
            {
                return new Slice<T>([.. page.Values.Select(Parse)], page.ContinuationToken);
            }
        }
        catch (RequestFailedException e) when (e.Status is 404)
        {
            // Nothing was ever written here.
        }

        return new Slice<T>([], null);
    });

    private Task<TResult> Write<TResult>(Func<Task<TResult>> write) => StorageClients.Call(async () =>
    {
        try
        {
            return await write();
        }
        catch (RequestFailedException e) when (e.Status is 404 || e.ErrorCode is "TableNotFound")
        {
            await client.CreateIfNotExistsAsync();
            return await write();
        }
    });
}

/// <summary>Part of a list, and the cursor for the rest if there may be more.</summary>
public sealed record Slice<T>(IReadOnlyList<T> Items, string? Next);
