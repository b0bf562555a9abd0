namespace Sso.Functions.Identity.Transfer;

public enum Outcome
{
    Created,
    Updated,
    Unchanged,
}

/// <param name="IsHeld">Marks a permission that is stored, but counts only once its user and its app are there.</param>
public sealed record Remark(Place Place, string Message, bool IsHeld = false);

public sealed record Result(Place Place, string Subject, Outcome Outcome);

/// <summary>What became of the records of a file, or of some of them.</summary>
public sealed class ImportReport
{
    public List<Result> Results { get; } = [];
    public List<Remark> Errors { get; } = [];

    /// <summary>Where a record was taken, but not quite as it was written.</summary>
    public List<Remark> Notes { get; } = [];

    /// <summary>The importing admin's own account gave way to one from the file.</summary>
    public bool SignsOut { get; set; }

    public int Count(Outcome outcome) => Results.Count(result => result.Outcome == outcome);

    internal void Add(Entry entry, Outcome outcome) => Results.Add(new(entry.Place, entry.Subject, outcome));

    internal void Fail(Place place, string message) => Errors.Add(new(place, message));

    internal void Note(Place place, string message) => Notes.Add(new(place, message));

    internal void Include(ImportReport other)
    {
        lock (Results)
        {
            Results.AddRange(other.Results);
            Errors.AddRange(other.Errors);
            Notes.AddRange(other.Notes);
            SignsOut |= other.SignsOut;
        }
    }
}
