using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Sso.Functions.Identity.Challenges;

internal sealed class Ticket : Document
{
    public required string Payload { get; set; }
    public required DateTimeOffset ExpiresAt { get; set; }
    public bool Spent { get; set; }

    public override DateTimeOffset? SweepAt() => ExpiresAt;
}

/// <summary>Short-lived state between two steps of a flow, found by a secret that the browser holds and spent once.</summary>
[Singleton]
public sealed class Tickets(StorageClients storage, TimeProvider time)
{
    internal const string TableName = "tickets";

    private readonly Table<Ticket> table = new(storage, TableName, StoredJson.Default.Ticket);

    /// <param name="kind">Keeps one flow's ticket from being used in another.</param>
    public async Task<string> Issue<T>(string kind, T payload, JsonTypeInfo<T> type, TimeSpan lifetime)
    {
        var secret = Secrets.New();
        await table.Add(KeyOf(kind, secret), new Ticket { Payload = JsonSerializer.Serialize(payload, type), ExpiresAt = time.GetUtcNow() + lifetime });
        return secret;
    }

    /// <summary>Null when unknown, expired or spent.</summary>
    public async Task<T?> Peek<T>(string kind, string? secret, JsonTypeInfo<T> type) where T : class =>
        secret is not null && await table.Find(KeyOf(kind, secret)) is { } ticket && IsLive(ticket) ? JsonSerializer.Deserialize(ticket.Payload, type) : null;

    /// <summary>Gives the payload to exactly one caller, and null to the rest.</summary>
    public async Task<T?> Spend<T>(string kind, string? secret, JsonTypeInfo<T> type) where T : class
    {
        if (secret is null || await table.Find(KeyOf(kind, secret)) is not { } ticket || !IsLive(ticket))
        {
            return null;
        }

        var payload = JsonSerializer.Deserialize(ticket.Payload, type);
        (ticket.Spent, ticket.Payload) = (true, "");
        return await table.TrySave(KeyOf(kind, secret), ticket) ? payload : null;
    }

    private static RowKey KeyOf(string kind, string secret) => RowKey.Alone(Secrets.Hash($"{kind}\n{secret}"));

    private bool IsLive(Ticket ticket) => !ticket.Spent && time.GetUtcNow() < ticket.ExpiresAt;
}
