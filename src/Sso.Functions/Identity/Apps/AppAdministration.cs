namespace Sso.Functions.Identity.Apps;

/// <summary>What a super-admin does to apps, whether through the API or the console.</summary>
[Singleton]
public sealed class AppAdministration(AppStore apps, AuditLog audit, TimeProvider time)
{
    /// <returns>The secret too, which is never seen again. A public app has none.</returns>
    public async Task<(App App, string? Secret)> Create(Administrator admin, JsonObject fields)
    {
        admin.RequireSuperAdmin();
        var app = new App { Id = $"cli_{Guid.NewGuid():N}", CreatedAt = time.GetUtcNow() };
        app.Apply(fields);
        var secret = app.IsPublic() ? null : Secrets.New();
        app.SecretHash = secret is null ? null : Secrets.Hash(secret);
        if (!await apps.TryAdd(app))
        {
            throw Refusal.Conflict("That app id is taken.");
        }

        await audit.Record(AuditAction.AppCreated, admin, clientId: app.Id, detail: app.Name);
        return (app, secret);
    }

    public async Task<App> Update(Administrator admin, string id, JsonObject fields)
    {
        admin.RequireSuperAdmin();
        List<string> changed = [];
        var updated = await apps.Change(id, app =>
        {
            var (before, wasActive) = (app.ToJson(), app.IsActive());
            app.Apply(fields);
            changed = [.. app.ToJson().Where(field => !JsonNode.DeepEquals(field.Value, before[field.Key])).Select(field => field.Key)];
            app.Epoch = wasActive && !app.IsActive() ? Secrets.NewId() : app.Epoch;
            app.SecretHash = app.IsPublic() ? null : app.SecretHash;
        });
        await audit.Record(AuditAction.AppUpdated, admin, clientId: id, detail: string.Join(", ", changed));
        return updated;
    }

    public async Task<(App App, string Secret)> RegenerateSecret(Administrator admin, string id)
    {
        admin.RequireSuperAdmin();
        var secret = Secrets.New();
        var updated = await apps.Change(id, app =>
            app.SecretHash = app.IsPublic() ? throw Refusal.Invalid("A public app has no secret.") : Secrets.Hash(secret));
        await audit.Record(AuditAction.AppSecretRegenerated, admin, clientId: id);
        return (updated, secret);
    }

    public async Task<App> Delete(Administrator admin, string id)
    {
        admin.RequireSuperAdmin();
        var app = await apps.Get(id);
        await apps.Delete(app);
        await audit.Record(AuditAction.AppDeleted, admin, clientId: id, detail: app.Name);
        return app;
    }
}
