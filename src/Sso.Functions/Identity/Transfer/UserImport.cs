namespace Sso.Functions.Identity.Transfer;

/// <summary>Finds the account that a step is about, and stores what <see cref="UserMerge"/> makes of it.</summary>
internal sealed class UserImport(ImportRun run, UserStore users, Admins admins, AuditLog audit)
{
    public async Task<ImportReport> Run(List<Entry> entries) => await Try(entries, isLean: true) ?? (await Try(entries, isLean: false))!;

    // Null if someone else made the user at the same moment.
    private async Task<ImportReport?> Try(List<Entry> entries, bool isLean)
    {
        var given = (entries[0] as UserEntry)?.User;
        var id = given?.Id ?? ((PermissionEntry)entries[0]).UserId;
        if (run.Apps.Find(id) is not null)
        {
            throw Refusal.Invalid($"The id {id} belongs to an app.");
        }

        var keys = entries.OfType<UserEntry>().SelectMany(entry => entry.User.LookupKeys()).Distinct().ToList();
        var (finding, holding) = (users.FindEvenIfDeleted(id), Task.WhenAll(keys.Select(users.FindLastHolder)));
        await Task.WhenAll(finding, holding);
        var (stored, holders) = (await finding, (await holding).OfType<User>().DistinctBy(holder => holder.Id).ToList());
        var owner = given?.Email is null ? null : holders.Find(holder => holder.Email == given.Email);
        if (id == "")
        {
            // With the id that a sign-up under way has reserved, so that both end in one account.
            id = owner?.Id ?? (holders is [] || run.IsDry ? Guid.NewGuid().ToString() : await users.ReserveId(given!.Email!));
            stored = owner;
        }

        var exists = stored is { Status: not UserStatus.Deleted };
        var replaced = exists ? null : owner;
        holders.RemoveAll(holder => holder.Id == id && holder.Row is not null);
        if (holders.Exists(holder => holder != owner && holder.LookupKeys().Intersect(keys).Any()) && !(exists && stored!.LastSignInAt is not null))
        {
            throw Refusal.Invalid("One of this user's provider accounts is linked to another user.");
        }

        var merge = new UserMerge(run, admins);
        var user = merge.Apply(id, stored, entries, holders);
        if (replaced is not null)
        {
            await Replace(replaced, user);
        }

        if (!run.IsDry && isLean && stored is null && holders is [])
        {
            return await users.TryAdd(user) ? merge.Report : null;
        }

        if (!run.IsDry && (merge.Report.Errors.Exists(error => error.IsHeld) || merge.Report.Results.Exists(result => result.Outcome != Outcome.Unchanged)))
        {
            await users.Save(id, stored, latest => (merge = new(run, admins)).Apply(id, latest, entries, holders));
            await (exists ? audit.Record(AuditAction.Imported, run.Admin, id, detail: $"Changed by line {entries[0].Place.Line}") : Task.CompletedTask);
        }

        if (replaced is not null)
        {
            merge.Report.SignsOut = replaced.Id == run.Admin.User?.Id;
            merge.Report.Note(entries[0].Place, $"The file's {replaced.Email} replaces the account here, which no app has seen."
                + (merge.Report.SignsOut ? " That account is yours, so it goes last and signs you out, and its second factors go. Sign in again to go on." : ""));
        }

        return merge.Report;
    }

    private async Task Replace(User replaced, User successor)
    {
        RequireReplaceable(replaced, successor);
        if (!run.IsDry)
        {
            await users.Save(replaced.Id, replaced, latest =>
            {
                RequireReplaceable(latest!, successor);
                return UserDeletion.TombstoneOf(latest!);
            });
            await audit.Record(AuditAction.UserDeleted, run.Admin, replaced.Id, detail: $"Replaced by the imported {successor.Id}");
        }
    }

    private void RequireReplaceable(User replaced, User successor)
    {
        var obstacle = replaced.Permissions.Values.Any(permission => permission.FirstUsedAt is not null) ? "which an app knows it by"
            : replaced.Status == UserStatus.Disabled ? "and is disabled"
            : replaced.HasSecondFactor() && replaced.Id != run.Admin.User?.Id ? "and has a second factor, which it would lose"
            : admins.RoleOf(replaced) == AdminRole.SuperAdmin && !successor.IsActive() ? "and a super-admin is not replaced by a disabled user"
            : null;
        if (obstacle is not null)
        {
            throw Refusal.Invalid($"{replaced.Email} has an account under another id, {replaced.Id}, {obstacle}.");
        }
    }
}
