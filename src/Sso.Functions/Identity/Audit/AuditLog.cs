using System.Globalization;
using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Identity.Audit;

/// <summary>
/// An event is stored once under each key that it can be looked up by, in one transaction on one of a few shards.
/// A reader merges the shards.
/// </summary>
[Singleton]
public sealed partial class AuditLog(StorageClients storage, SsoMetrics metrics, SsoSettings settings, TimeProvider time, ILogger<AuditLog> logger)
{
    internal const string TableName = "audit";
    private const int Shards = 8, MostRounds = 10;

    private readonly Table<AuditEvent> table = new(storage, TableName, StoredJson.Default.AuditEvent);
    private int countdown = int.MaxValue;

    /// <summary>Something that a user did to their own account.</summary>
    public Task Record(string action, User user, Caller caller, string? clientId = null, string? detail = null) =>
        Record(action, user.VerifiedEmail() ?? user.Id, caller, user.Id, clientId, detail);

    public Task Record(string action, Administrator admin, string? userId = null, string? clientId = null, string? detail = null) =>
        Record(action, admin.Name, admin.Caller, userId, clientId, detail);

    public Task RecordFailure(string actor, string? userId, Caller caller, string reason)
    {
        metrics.Failed("sign_in");
        return Record(AuditAction.SignInFailed, actor, caller, userId, null, reason);
    }

    /// <summary>What it records has already happened, so a failure here is logged and not passed on.</summary>
    public async Task Record(string action, string actor, Caller caller, string? userId, string? clientId, string? detail)
    {
        var now = time.GetUtcNow();
        var entry = new AuditEvent
        {
            Id = string.Create(CultureInfo.InvariantCulture, $"{PositionOf(now)}-{Interlocked.Decrement(ref countdown):x8}-{Secrets.Random(6)}"),
            Time = now,
            Action = action,
            Actor = actor,
            UserId = userId,
            ClientId = clientId,
            Ip = caller.Ip,
            Detail = string.IsNullOrEmpty(detail) ? null : detail.Clip(500),
            KeepUntil = now + settings.Lifetimes.Audit,
        };
        AuditFilter[] filters = [new(), new(UserId: userId), new(ClientId: clientId), new(Action: action)];
        var shard = ShardOf(userId ?? entry.Id);
        try
        {
            await table.Put([.. filters.Select(IndexOf).Distinct().Select(index => (new RowKey(shard, index + entry.Id), entry))]);
        }
        catch (UnavailableException e)
        {
            LogNotStored(action, userId, clientId, caller.Ip, e);
        }
    }

    /// <summary>Newest first. <see cref="ListQuery.Search"/> matches the start of the actor.</summary>
    /// <param name="from">The earliest time of interest, inclusive.</param>
    /// <param name="before">The latest, exclusive.</param>
    public async Task<Slice<AuditEvent>> Read(AuditFilter filter, ListQuery query, DateTimeOffset? from = null, DateTimeOffset? before = null)
    {
        var (now, index) = (time.GetUtcNow(), IndexOf(filter));
        var shards = filter.UserId is null ? Enumerable.Range(0, Shards).Select(shard => $"{shard}").ToArray() : [ShardOf(filter.UserId)];
        var position = Cursor.Decode(index, query.Cursor) ?? (before is { } latest ? PositionOf(latest) + RowKey.Last : "");
        var end = index + PositionOf(from ?? now - settings.Lifetimes.Audit) + RowKey.Last;
        List<AuditEvent> found = [];
        for (var round = 0; round < MostRounds; round++)
        {
            var slices = await Task.WhenAll(
                shards.Select(shard => table.Take($"PartitionKey eq {shard} and RowKey gt {index + position} and RowKey lt {end}", query.Limit + 1)));
            var merged = slices.SelectMany(slice => slice.Items).OrderBy(entry => entry.Id, StringComparer.Ordinal).Take(query.Limit + 1).ToList();
            foreach (var entry in merged)
            {
                if (found.Count == query.Limit)
                {
                    return new(found, Cursor.Encode(index, position));
                }

                position = entry.Id;
                if (now < entry.KeepUntil && filter.Matches(entry) && entry.Actor.StartsWith(query.Search?.Trim() ?? "", StringComparison.OrdinalIgnoreCase))
                {
                    found.Add(entry);
                }
            }

            if (merged.Count <= query.Limit)
            {
                return new(found, null);
            }
        }

        return new(found, Cursor.Encode(index, position));
    }

    private static string PositionOf(DateTimeOffset time) => (DateTimeOffset.MaxValue.UtcTicks - time.UtcTicks).ToString("D19", CultureInfo.InvariantCulture);

    private static string ShardOf(string key) => $"{Secrets.Hash(key)[0] % Shards}";

    // The narrowest index that the filter names.
    private static string IndexOf(AuditFilter filter) => filter switch
    {
        { UserId: { } id } => $"u!{RowKey.Escape(id).Clip(200)}!",
        { ClientId: { } id } => $"c!{RowKey.Escape(id).Clip(200)}!",
        { Action: { } action } => $"a!{RowKey.Escape(action).Clip(200)}!",
        _ => "t!",
    };

    [LoggerMessage(LogLevel.Error, "The audit event {Action} (user {UserId}, app {ClientId}, from {Ip}) could not be stored.")]
    private partial void LogNotStored(string action, string? userId, string? clientId, string ip, Exception exception);
}
