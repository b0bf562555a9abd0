using System.Globalization;
using System.Security.Cryptography;

namespace Sso.Functions.Identity.Transfer;

/// <param name="StartedAt">When the request came in, as the upload counts against the platform's time limit too.</param>
/// <param name="Limit">How many users and apps to deal with at most.</param>
public sealed record ImportRequest(ReadOnlyMemory<byte> File, DateTimeOffset StartedAt, bool IsDry, int? Limit, string? Cursor, string? Encoding);

/// <param name="Done">How many of the file's <paramref name="Total"/> users and apps are dealt with, earlier requests included.</param>
public sealed record ImportProgress(ImportReport Report, int Done, int Total, string? NextCursor);

/// <summary>Imports a file. Each user and app is stored whole or not at all, so an import that stops can be run again.</summary>
[Singleton]
public sealed class Importer(UserStore users, AppStore apps, Admins admins, PasswordHasher hasher, AuditLog audit, TimeProvider time)
{
    public const int LargestFile = 10 * 1024 * 1024;

    /// <summary>Leaves a margin, within the platform's 230 s, for the steps that are under way.</summary>
    internal static readonly TimeSpan TimeAllowed = TimeSpan.FromSeconds(180);
    private const int Workers = 16;

    public async Task<ImportProgress> Import(Administrator admin, ImportRequest request)
    {
        admin.RequireSuperAdmin();
        var list = $"import\n{Convert.ToHexString(SHA256.HashData(request.File.Span))}\n{request.IsDry}\n{admin.Name}";
        var from = PositionIn(list, request.Cursor);
        var stored = await apps.All();
        var file = ImportFile.Read(request.File, request.Encoding, stored);
        var all = ImportPlan.Of(file, admin.User?.Email);
        var steps = all.FindAll(step => step.Order >= from);
        var added = all.Select(step => step.Entries[0]).OfType<AppEntry>().Select(entry => entry.App);
        var run = new ImportRun(admin, request.IsDry, new AppSet([.. stored.Items.UnionBy(added, app => app.Id)]), time.GetUtcNow());

        // What is wrong with the file itself is told once.
        var report = request.Cursor is null ? file.Report : new();
        var done = 0;
        try
        {
            done = await Work(run, [.. steps.Take(request.Limit ?? steps.Count)], request.StartedAt + TimeAllowed, report);
        }
        finally
        {
            await (run.IsDry ? Task.CompletedTask : audit.Record(AuditAction.Imported, admin, detail:
                $"{report.Count(Outcome.Created)} created, {report.Count(Outcome.Updated)} updated, "
                + $"{report.Count(Outcome.Unchanged)} unchanged, {report.Errors.Count} refused"));
        }

        var next = steps.ElementAtOrDefault(done);
        if (next is not null && request.Limit is null)
        {
            report.Fail(next.Entries[0].Place, "Time ran out before this line. Send the same file again, with cursor set to nextCursor.");
        }

        var nextCursor = next is null ? null : Cursor.Encode(list, next.Order.ToString(CultureInfo.InvariantCulture));
        return new(report, all.Count - steps.Count + done, all.Count, nextCursor);
    }

    private static int PositionIn(string list, string? cursor)
    {
        try
        {
            return int.Parse(Cursor.Decode(list, cursor) ?? "0", CultureInfo.InvariantCulture);
        }
        catch (Exception e) when (e is RefusalException or FormatException or OverflowException)
        {
            throw Refusal.Invalid("cursor must be a nextCursor that you got for this very file, with the same dryRun.");
        }
    }

    // Steps are taken in order and always finished, so those that are done have no gap.
    private async Task<int> Work(ImportRun run, List<Step> steps, DateTimeOffset deadline, ImportReport report)
    {
        var (userImport, appImport, done) = (new UserImport(run, users, admins, audit), new AppImport(run, apps, users, hasher, audit), 0);
        var inTime = steps.TakeWhile((_, index) => index == 0 || time.GetUtcNow() < deadline);
        await Parallel.ForEachAsync(inTime, new ParallelOptions { MaxDegreeOfParallelism = Workers }, async (step, _) =>
        {
            var outcome = new ImportReport();
            try
            {
                outcome = await (step.Entries[0] is AppEntry app ? appImport.Run(app) : userImport.Run(step.Entries));
            }
            catch (RefusalException refusal)
            {
                step.Entries.ForEach(entry => outcome.Fail(entry.Place, refusal.Message));
            }

            report.Include(outcome);
            Interlocked.Increment(ref done);
        });
        return done;
    }
}
