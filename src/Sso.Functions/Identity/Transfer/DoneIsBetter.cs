using System.Globalization;
using static Sso.Functions.Identity.Transfer.EntryValues;

namespace Sso.Functions.Identity.Transfer;

/// <summary>Reads the documents of DoneIsBetter SSO's MongoDB collections, giving each value the meaning that it has there.</summary>
internal static class DoneIsBetter
{
    // Its other collections (codes, tokens, sessions, logs) name users and apps too, and must not pass for them.
    public static Entry Read(Place place, JsonObject fields, ImportReport report) =>
        Has(fields, "userId", "clientId") && !Has(fields, "eventType") && (Has(fields, "status") || Has(fields, "role")) ? ReadPermission(place, fields, report)
        : Has(fields, "client_id") && !Has(fields, "user_id") ? ReadApp(place, fields)
        : Has(fields, "email") && !Has(fields, "userId") ? new UserEntry(place, ReadUser(place, fields, report))
        : throw Refusal.Invalid("This is not a user (with email), an app (with client_id) or a permission (with userId, clientId and status).");

    private static bool Has(JsonObject fields, params string[] names) => names.All(fields.ContainsKey);

    private static User ReadUser(Place place, JsonObject fields, ImportReport report)
    {
        var user = new User
        {
            Email = Address(fields.Text("email")),
            Id = (IdIn(fields, "id") ?? IdIn(fields, "_id")) is { } id ? UserId(id, "id") : "",
            // Only an explicit false keeps a user from signing in there.
            EmailVerified = fields.Flag("emailVerified") ?? true,
            Name = Name(fields.Text("name")),
            PasswordHash = Hash(fields.Text("passwordHash") ?? fields.Text("password_hash"), "passwordHash"),
            Status = fields.Text("status")?.ToLowerInvariant() switch
            {
                null or "active" => UserStatus.Active,
                "disabled" or "suspended" => UserStatus.Disabled,
                var other => throw Refusal.Invalid($"status must be active, disabled or suspended, not {Quoted(other)}."),
            },
            CreatedAt = TimeIn(fields, "createdAt") ?? default,
            LastSignInAt = TimeIn(fields, "lastLoginAt"),
        };
        var providers = ObjectIn(fields, "socialProviders") ?? [];
        foreach (var (provider, _) in providers)
        {
            if (ObjectIn(providers, provider) is { } account && IdIn(account, "id") is { } subject)
            {
                user.Identities.Add(new(provider.ToLowerInvariant(), subject, EmailAddress.TryNormalize(account.Text("email"))));
            }
        }

        // Its admins' collection calls the hash "password", and old rows there hold it in clear.
        if (user.PasswordHash is null && fields.Text("password") is { } password)
        {
            if (PasswordHasher.IsSupported(password))
            {
                user.PasswordHash = password;
            }
            else
            {
                report.Note(place, "password is not a hash, and is not imported. This user can sign in by mail.");
            }
        }

        BackupChecks.RequireSound(user.Identities);
        return user;
    }

    private static AppEntry ReadApp(Place place, JsonObject fields)
    {
        var app = new App { Id = Id(IdIn(fields, "client_id"), "client_id"), CreatedAt = TimeIn(fields, "created_at") ?? default };
        if (fields.Text("status") is "suspended" or "inactive")
        {
            fields["status"] = "disabled";
        }

        app.Apply(fields);
        var secret = app.IsPublic() ? null : fields.Text("client_secret");
        if (secret is ['$', '2', _, '$', ..] || secret?.StartsWith("$argon2", StringComparison.Ordinal) == true)
        {
            (app.SecretHash, secret) = (Hash(secret, "client_secret"), null);
        }

        return secret is { Length: > 1024 } ? throw Refusal.Invalid("client_secret may have 1,024 characters at most.") : new(place, app, secret);
    }

    private static PermissionEntry ReadPermission(Place place, JsonObject fields, ImportReport report)
    {
        var (userId, clientId) = (UserId(IdIn(fields, "userId"), "userId"), Id(IdIn(fields, "clientId"), "clientId"));
        var status = PermissionStatusNames.Parse(fields.Text("status")?.Trim().ToLowerInvariant() ?? "revoked");
        var role = fields.Text("role")?.Trim().ToLowerInvariant() switch
        {
            null or "guest" => Permission.NoRole,
            "owner" or "superadmin" or "super-admin" => "admin",
            var other => Role(other),
        };
        if (status == PermissionStatus.Approved && (role == Permission.NoRole || fields.Flag("hasAccess") == false))
        {
            status = PermissionStatus.Pending;
            report.Note(place, "An approval with no role, or with hasAccess false, lets nobody in. It is imported as a pending request.");
        }

        var decidedAt = status == PermissionStatus.Pending ? null : TimeIn(fields, status == PermissionStatus.Revoked ? "revokedAt" : "grantedAt");
        return new(place, userId, clientId, new Permission
        {
            Status = status,
            Role = role,
            RequestedAt = TimeIn(fields, "requestedAt"),
            DecidedAt = decidedAt,
            ExpiresAt = TimeIn(fields, "expiresAt"),
            // The app may know an approved user by their id, whether or not a visit was recorded.
            FirstUsedAt = TimeIn(fields, "lastAccessedAt")
                ?? (status == PermissionStatus.Approved ? decidedAt ?? TimeIn(fields, "createdAt") ?? DateTimeOffset.UnixEpoch : null),
        });
    }

    private static JsonObject? ObjectIn(JsonObject fields, string name) =>
        fields[name] is null or JsonObject ? (JsonObject?)fields[name] : throw Refusal.Invalid($"{name.Clip(40)} must be an object.");

    // MongoDB Extended JSON wraps a value as {"$oid": …}, {"$date": …} or {"$numberLong": …}.
    private static JsonNode? Unwrapped(JsonNode? node) =>
        node is JsonObject { Count: 1 } wrapper
            && wrapper.GetAt(0) is { Key: "$oid" or "$date" or "$numberLong" or "$numberInt" } only ? Unwrapped(only.Value) : node;

    private static string? IdIn(JsonObject fields, string name) => Unwrapped(fields[name]) switch
    {
        null => null,
        JsonValue value when value.TryGetValue(out string? text) => text == "" ? null : text,
        JsonValue value when value.ToJsonString() is var digits && digits.All(char.IsAsciiDigit) => digits,
        _ => throw Refusal.Invalid($"{name} must be a string."),
    };

    private static DateTimeOffset? TimeIn(JsonObject fields, string name) => Unwrapped(fields[name])?.ToString() switch
    {
        null or "" => null,
        { Length: < 15 } text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var milliseconds) =>
            DateTimeOffset.FromUnixTimeMilliseconds(milliseconds),
        [_, _, _, _, '-', ..] text when DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) =>
            time.ToUniversalTime(),
        _ => throw Refusal.Invalid($"{name} must be an ISO 8601 time, such as 2030-01-31T17:00:00Z."),
    };
}
