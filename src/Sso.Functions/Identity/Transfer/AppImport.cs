namespace Sso.Functions.Identity.Transfer;

/// <summary>Adds an app. One that exists is left as it is, since its settings decide who gets in.</summary>
internal sealed class AppImport(ImportRun run, AppStore apps, UserStore users, PasswordHasher hasher, AuditLog audit)
{
    public async Task<ImportReport> Run(AppEntry entry)
    {
        var (report, app, stored) = (new ImportReport(), entry.App, await apps.Find(entry.App.Id));
        if (stored is not null)
        {
            var (here, given) = (stored.ToJson(), app.ToJson());
            if (here.Where(field => field.Key != "created_at" && !JsonNode.DeepEquals(field.Value, given[field.Key])).ToList() is [_, ..] differing)
            {
                report.Note(entry.Place, $"{stored.Name} exists, and keeps its own {string.Join(", ", differing.Select(field => field.Key))}.");
            }

            report.Add(entry, Outcome.Unchanged);
            return report;
        }

        if (await users.Find(app.Id) is not null)
        {
            throw Refusal.Invalid($"The id {app.Id} belongs to a user.");
        }

        if (!app.IsPublic() && (app.SecretHash ?? entry.ClearSecret) is null)
        {
            report.Note(entry.Place, $"{app.Name} has no secret. Make one in the console.");
        }

        report.Add(entry, run.IsDry || await TryAdd(app, entry.ClearSecret) ? Outcome.Created : Outcome.Unchanged);
        return report;
    }

    private async Task<bool> TryAdd(App app, string? clearSecret)
    {
        // Someone may have chosen this secret, so it is hashed as slowly as a password.
        app.SecretHash = clearSecret is null ? app.SecretHash : await hasher.Hash(clearSecret);
        app.CreatedAt = app.CreatedAt == default ? run.Now : app.CreatedAt;
        if (!await apps.TryAdd(app))
        {
            return false;
        }

        await audit.Record(AuditAction.AppCreated, run.Admin, clientId: app.Id, detail: $"{app.Name}, imported");
        return true;
    }
}
