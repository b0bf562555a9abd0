using System.Text.Json;
using System.Text.Json.Serialization;

namespace Sso.Functions.Identity.Transfer;

/// <summary>The lines of an export. Their format is frozen, and docs/import-export.md describes it.</summary>
public static class Backup
{
    internal const string StartType = "export", AppType = "app", UserType = "user", EndType = "end";
    private const int Version = 1;

    /// <summary>What is kept of a user's row. The rest is about sessions, tokens and mail under way.</summary>
    public static readonly IReadOnlyList<string> UserFields =
    [
        "id", "email", "emailVerified", "unprovenEmail", "name", "picture", "status", "adminRole", "createdAt", "lastSignInAt",
        "passwordHash", "identities", "passkeys", "authenticator", "permissions", "formerKeys",
    ];

    internal static JsonObject Start(string issuer, DateTimeOffset now, int part) =>
        new() { ["type"] = StartType, ["version"] = Version, ["issuer"] = issuer, ["exportedAt"] = now.UtcDateTime, ["part"] = part };

    internal static JsonObject End(int records, string? nextCursor) => new() { ["type"] = EndType, ["records"] = records, ["nextCursor"] = nextCursor };

    internal static JsonObject LineOf(App app)
    {
        var line = app.ToJson().With("client_secret_hash", app.SecretHash);
        line["require_pkce"] = app.RequirePkce;
        line.Insert(0, "type", AppType);
        return line;
    }

    internal static JsonObject LineOf(User user)
    {
        var line = Kept(JsonSerializer.SerializeToNode(user, BackupJson.Default.User)!.AsObject());
        line.Insert(0, "type", UserType);
        return line;
    }

    // A MongoDB document may have a field of this name too, but it also has an _id.
    internal static string? TypeOf(JsonObject fields) => fields.ContainsKey("_id") ? null : (fields["type"] as JsonValue)?.ToString();

    internal static void RequireKnownVersion(JsonObject start)
    {
        if (start.Number("version") is var version and not Version)
        {
            throw Refusal.Conflict($"This export has format version {version}, and this release reads version {Version}.", "UNKNOWN_VERSION");
        }
    }

    internal static App ReadApp(JsonObject line)
    {
        var app = new App { Id = EntryValues.Id(line.Text("client_id"), "client_id") };
        app.Apply(line);
        app.CreatedAt = line["created_at"] is JsonValue value && value.TryGetValue(out DateTimeOffset time) ? time : default;
        app.SecretHash = line.Text("client_secret_hash") is var hash && BackupChecks.IsDigest(hash) ? hash : EntryValues.Hash(hash, "client_secret_hash");
        return app;
    }

    internal static User ReadUser(JsonObject line)
    {
        try
        {
            var user = WithoutNulls(Kept(line)).Deserialize(BackupJson.Default.User)!;
            BackupChecks.RequireSound(user);
            return user;
        }
        catch (JsonException e)
        {
            throw Refusal.Invalid($"This user has a missing field or a wrong type at {(e.Path ?? "$").Clip(100)}.");
        }
    }

    private static JsonObject Kept(JsonObject fields)
    {
        fields.Select(field => field.Key).Except(UserFields).ToList().ForEach(name => fields.Remove(name));
        return fields;
    }

    // The serializer would put a null into any list or dictionary, where it would throw long after the import.
    private static JsonNode WithoutNulls(JsonNode? node)
    {
        if (node is JsonObject fields)
        {
            fields.Where(field => field.Value is null).ToList().ForEach(field => fields.Remove(field.Key));
        }

        foreach (var child in (node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? [])
        {
            WithoutNulls(child);
        }

        return node ?? throw Refusal.Invalid("A list may not hold null.");
    }
}

/// <summary>The names of <see cref="StoredJson"/>, read strictly.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(User))]
internal sealed partial class BackupJson : JsonSerializerContext;
