namespace Sso.Functions.Identity.Audit;

/// <summary>
/// How often one action happened on each UTC day. The log reads newest first, so it is counted in spans: everything
/// before <see cref="From"/> is counted, and so is the span up to <see cref="Before"/> once <see cref="Cursor"/> is null.
/// </summary>
internal sealed class Tally : Document
{
    public Dictionary<DateOnly, int> Days { get; set; } = [];
    public DateTimeOffset From { get; set; }
    public DateTimeOffset Before { get; set; }
    public string? Cursor { get; set; }

    public static DateOnly DayOf(DateTimeOffset time) => DateOnly.FromDateTime(time.UtcDateTime);

    public void Add(IEnumerable<AuditEvent> events)
    {
        foreach (var (day, count) in events.CountBy(entry => DayOf(entry.Time)))
        {
            Days[day] = Days.GetValueOrDefault(day) + count;
        }
    }
}
