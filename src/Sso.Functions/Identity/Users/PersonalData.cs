namespace Sso.Functions.Identity.Users;

/// <summary>What is stored about a user, for that user. Each field is named here, so no hash or key can slip in.</summary>
[Singleton]
public sealed class PersonalData(AppStore apps, AuditLog audit, Admins admins, TimeProvider time)
{
    private const int MostEvents = 10_000;

    /// <summary>Where an event came from, unless that would give away an admin's address.</summary>
    public static string? OwnIpOf(AuditEvent entry, User user) =>
        entry.Action is AuditAction.SignedIn or AuditAction.SignInFailed || entry.Actor == user.Email || entry.Actor == user.Id ? entry.Ip : null;

    public async Task<JsonObject> Of(User user)
    {
        var (all, now) = (await apps.All(), time.GetUtcNow());
        return new JsonObject
        {
            ["id"] = user.Id,
            ["email"] = user.ShownEmail(),
            ["emailVerified"] = user.EmailVerified,
            ["name"] = user.Name,
            ["picture"] = user.Picture,
            ["adminRole"] = admins.RoleOf(user) switch { AdminRole.SuperAdmin => "super-admin", AdminRole.Admin => "admin", _ => null },
            ["createdAt"] = user.CreatedAt.UtcDateTime,
            ["lastLoginAt"] = user.LastSignInAt?.UtcDateTime,
            ["loginMethods"] = user.SignInMethods().ToJsonArray(),
            ["providers"] = user.Identities.Select(Describe).ToJsonArray(),
            ["passkeys"] = user.Passkeys.Select(Describe).ToJsonArray(),
            ["authenticatorEnrolledAt"] = user.Authenticator?.EnrolledAt.UtcDateTime,
            ["apps"] = user.Permissions.Select(entry => Describe(entry.Key, all.Find(entry.Key), entry.Value, now)).ToJsonArray(),
            ["sessions"] = user.Sessions.Where(session => now < session.ExpiresAt).Select(Describe).ToJsonArray(),
            ["activity"] = (await Activity(user)).Select(entry => Describe(entry, user)).ToJsonArray(),
            ["exportedAt"] = now.UtcDateTime,
        };
    }

    private static JsonObject Describe(LinkedIdentity identity) =>
        new() { ["provider"] = identity.Provider, ["subject"] = identity.Subject, ["email"] = identity.Email };

    private static JsonObject Describe(Passkey passkey) =>
        new() { ["name"] = passkey.Name, ["createdAt"] = passkey.CreatedAt.UtcDateTime, ["lastUsedAt"] = passkey.LastUsedAt?.UtcDateTime };

    private static JsonObject Describe(string clientId, App? app, Permission permission, DateTimeOffset now) => new()
    {
        ["clientId"] = clientId,
        ["name"] = app?.Name,
        ["status"] = permission.StatusAt(now).Name(),
        ["role"] = permission.Role,
        ["requestedAt"] = permission.RequestedAt?.UtcDateTime,
        ["decidedAt"] = permission.DecidedAt?.UtcDateTime,
        ["expiresAt"] = permission.ExpiresAt?.UtcDateTime,
        ["reason"] = permission.Reason,
        ["consentedScopes"] = permission.ConsentedScopes?.ToJsonArray(),
    };

    private static JsonObject Describe(Session session) => new()
    {
        ["signedInAt"] = session.SignedInAt.UtcDateTime,
        ["lastUsedAt"] = session.LastUsedAt.UtcDateTime,
        ["method"] = session.Method,
        ["ip"] = session.Ip,
        ["userAgent"] = session.UserAgent,
    };

    private static JsonObject Describe(AuditEvent entry, User user) => new()
    {
        ["time"] = entry.Time.UtcDateTime,
        ["action"] = entry.Action,
        ["clientId"] = entry.ClientId,
        ["detail"] = entry.Detail,
        ["ip"] = OwnIpOf(entry, user),
    };

    private async Task<List<AuditEvent>> Activity(User user)
    {
        List<AuditEvent> events = [];
        string? cursor = null;
        do
        {
            (var page, cursor) = await audit.Read(new AuditFilter(user.Id), new ListQuery(500, cursor));
            events.AddRange(page);
        }
        while (cursor is not null && events.Count < MostEvents);

        return events;
    }
}
