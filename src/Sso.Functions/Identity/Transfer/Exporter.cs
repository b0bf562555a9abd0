namespace Sso.Functions.Identity.Transfer;

public enum ExportFormat
{
    JsonLines,
    Csv,
}

/// <param name="Number">Counts parts, from 1.</param>
public sealed record ExportPart(ReadOnlyMemory<byte> Content, int Number, string? NextCursor);

/// <summary>
/// Exports in parts, each small enough to import. A part is finished before it is sent, so its headers can give its
/// length and name the next one, and an outage is a 503 rather than half a backup.
/// </summary>
[Singleton]
public sealed class Exporter(UserStore users, AppStore apps, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    private const int MostUsers = 25_000, UsersPerQuery = 250, FullAt = Importer.LargestFile - (1024 * 1024);

    /// <param name="limit">How many users the part may hold.</param>
    public async Task<ExportPart> Export(Administrator admin, ExportFormat format, string? cursor, int? limit)
    {
        admin.RequireSuperAdmin();
        var (list, deadline) = ($"export\n{format}", time.GetUtcNow() + Importer.TimeAllowed);
        var (part, after) = (Cursor.Decode(list, cursor) ?? "1 ").Split(' ') is [var digits, var id] && ushort.TryParse(digits, out var number)
            ? (number, id)
            : throw Refusal.Invalid("cursor must be the nextCursor of an export.");
        using var content = new MemoryStream();
        var (count, next) = (0, (string?)null);
        if (format == ExportFormat.Csv)
        {
            await UserSheet.Write(content, UntilFull());
        }
        else
        {
            var appsHere = cursor is null ? (await apps.All()).Items : [];
            WriteLine(content, Backup.Start(settings.Issuer, time.GetUtcNow(), part));
            appsHere.ToList().ForEach(app => WriteLine(content, Backup.LineOf(app)));
            await foreach (var user in UntilFull())
            {
                WriteLine(content, Backup.LineOf(user));
            }

            WriteLine(content, Backup.End(appsHere.Count + count, next));
        }

        await audit.Record(AuditAction.Exported, admin, detail: $"{(format == ExportFormat.Csv ? "CSV" : "Backup")}, part {part}: {count} users");
        return new(content.GetBuffer().AsMemory(0, (int)content.Length), part, next);

        async IAsyncEnumerable<User> UntilFull()
        {
            await foreach (var user in After(after, format))
            {
                if (count > 0 && (count >= Math.Min(limit ?? MostUsers, MostUsers) || content.Length >= FullAt || time.GetUtcNow() >= deadline))
                {
                    next = Cursor.Encode(list, $"{part + 1} {after}");
                    yield break;
                }

                (count, after) = (count + 1, user.Id);
                yield return user;
            }
        }
    }

    private static void WriteLine(MemoryStream content, JsonObject line)
    {
        content.Write(JsonBytes.Of(line).Span);
        content.WriteByte((byte)'\n');
    }

    private async IAsyncEnumerable<User> After(string id, ExportFormat format)
    {
        string? continuation = null;
        do
        {
            var slice = await users.Scan(id, UsersPerQuery, continuation);
            continuation = slice.Next;
            if (format == ExportFormat.JsonLines)
            {
                await Parallel.ForEachAsync(slice.Items, new ParallelOptions { MaxDegreeOfParallelism = 16 }, (user, _) => DropKeysTakenOver(user));
            }

            foreach (var user in slice.Items.Where(user => format == ExportFormat.JsonLines || user.Status != UserStatus.Deleted))
            {
                yield return user;
            }
        }
        while (continuation is not null);
    }

    // With each key on one line alone, the order in which lines are restored cannot matter.
    private async ValueTask DropKeysTakenOver(User user)
    {
        foreach (var key in user.FormerKeys.ToList())
        {
            if ((await users.FindLastHolder(key))?.Id != user.Id)
            {
                user.FormerKeys.Remove(key);
            }
        }
    }
}
