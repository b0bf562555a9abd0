namespace Sso.Functions.Identity.Audit;

public sealed record DayCount(DateOnly Day, int SignIns, int Failures);

/// <param name="Days">Oldest first, ending today.</param>
/// <param name="IsComplete">False while some events have yet to be counted.</param>
public sealed record SignInHistory(IReadOnlyList<DayCount> Days, bool IsComplete);

/// <summary>Rolls the audit log up into counts by day, so that a sign-in writes no counter and the chart reads few rows.</summary>
[Singleton]
public sealed class SignInCounts(StorageClients storage, AuditLog audit, TimeProvider time)
{
    public const int DaysKept = 90;
    private const int EventsPerView = 100, EventsPerStep = 500, MostSteps = 100;

    // An event is stamped before it is stored, and instances' clocks differ, so the newest ones may still be on their way.
    private static readonly TimeSpan Settling = TimeSpan.FromMinutes(2);

    private readonly Table<Tally> table = new(storage, "tallies", StoredJson.Default.Tally);

    public async Task<SignInHistory> Read(int days)
    {
        var (signIns, failures) = (Current(AuditAction.SignedIn), Current(AuditAction.SignInFailed));
        await Task.WhenAll(signIns, failures);
        var (good, bad, today) = (await signIns, await failures, Tally.DayOf(time.GetUtcNow()));
        var counts = Enumerable.Range(1 - days, days).Select(today.AddDays)
            .Select(day => new DayCount(day, good.Days.GetValueOrDefault(day), bad.Days.GetValueOrDefault(day)));
        return new([.. counts], good.IsComplete && bad.IsComplete);
    }

    /// <summary>Does a bounded amount of counting, from where the last run or view stopped.</summary>
    public Task CatchUp() => Task.WhenAll(CatchUp(AuditAction.SignedIn), CatchUp(AuditAction.SignInFailed));

    private async Task CatchUp(string action)
    {
        var settled = time.GetUtcNow() - Settling;
        for (var steps = 0; steps < MostSteps; steps++)
        {
            if (await Step(action, EventsPerStep) is { Cursor: null } tally && tally.Before >= settled)
            {
                return;
            }
        }
    }

    // The stored counts, and on top of them the events that are too new to store.
    private async Task<(Dictionary<DateOnly, int> Days, bool IsComplete)> Current(string action)
    {
        var tally = await Step(action, EventsPerView);
        var newest = await audit.Read(new AuditFilter(Action: action), new ListQuery(EventsPerView), from: tally.Before);
        tally.Add(newest.Items);
        return (tally.Days, tally.Cursor is null && newest.Next is null);
    }

    // Counts and position are one conditional write, so a step that loses a race is dropped whole and nothing counts twice.
    private async Task<Tally> Step(string action, int limit)
    {
        var (key, now) = (RowKey.Alone(action), time.GetUtcNow());
        var oldest = now.AddDays(-DaysKept);
        var tally = await table.Find(key) ?? new Tally { Before = oldest };
        if (tally.Cursor is null)
        {
            if (tally.Before >= now - Settling)
            {
                return tally;
            }

            (tally.From, tally.Before) = (tally.Before, now - Settling);
        }

        var page = await audit.Read(new AuditFilter(Action: action), new ListQuery(limit, tally.Cursor), tally.From, tally.Before);
        tally.Add(page.Items);
        (tally.Cursor, tally.Days) = (page.Next, tally.Days.Where(day => day.Key >= Tally.DayOf(oldest)).ToDictionary());
        await table.TrySave(key, tally);
        return tally;
    }
}
