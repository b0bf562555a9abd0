using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Azure.Data.Tables;

namespace Sso.Functions.Platform.Storage;

/// <summary>The columns in which a <see cref="Document"/> is stored. docs/storage.md describes the format.</summary>
internal static class DocumentRow
{
    private const int FormatVersion = 1;
    // A string column holds 32K characters.
    private const int ChunkLength = 32_000;

    public static TableEntity Write(RowKey key, string json, string attempts, DateTimeOffset? sweepAt)
    {
        var entity = new TableEntity(key.Partition, key.Row) { ["Version"] = FormatVersion, ["Attempts"] = attempts };
        // The serializer escapes all but ASCII, so no cut falls inside a surrogate pair.
        for (var chunk = 0; chunk * ChunkLength < json.Length; chunk++)
        {
            entity[$"Json{chunk}"] = json.Substring(chunk * ChunkLength, Math.Min(ChunkLength, json.Length - (chunk * ChunkLength)));
        }

        if (sweepAt is { } time)
        {
            entity["SweepAt"] = time.ToUniversalTime();
        }

        return entity;
    }

    public static RowState Read(TableEntity entity)
    {
        if (entity.GetInt32("Version") is var version and not FormatVersion)
        {
            throw new InvalidDataException($"A row has storage format {version}, and this release reads format {FormatVersion}.");
        }

        var json = entity.GetString("Json0");
        for (var chunk = 1; entity.GetString($"Json{chunk}") is { } more; chunk++)
        {
            json += more;
        }

        return new RowState(new RowKey(entity.PartitionKey, entity.RowKey), entity.ETag, json, entity.GetString("Attempts") ?? "");
    }

    public static T Parse<T>(RowState row, JsonTypeInfo<T> type) where T : Document
    {
        var document = JsonSerializer.Deserialize(row.Json, type) ?? throw new InvalidDataException("A row holds no document.");
        document.Row = row;
        return document;
    }
}
