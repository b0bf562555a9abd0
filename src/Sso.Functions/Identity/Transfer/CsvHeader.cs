using CsvHelper;

namespace Sso.Functions.Identity.Transfer;

internal enum Column
{
    Email,
    Name,
    FirstName,
    LastName,
    Id,
    PasswordHash,
    EmailVerified,
    App,
    Role,
    Status,
}

/// <summary>The row that names the columns, which also tells the separator.</summary>
internal sealed record CsvHeader(char Separator, int Line, string[] Titles)
{
    public const int MostColumns = 1000;
    private const int MostRowsAbove = 50;

    // In small letters and digits alone. The first is the column's own name.
    private static readonly Dictionary<Column, string[]> Spellings = new()
    {
        [Column.Email] = ["email", "emailaddress", "mail", "mailaddress", "emailadresse", "emailaddr", "primaryemail", "useremail", "workemail"],
        [Column.Name] = ["name", "fullname", "displayname"],
        [Column.FirstName] = ["firstname", "givenname"],
        [Column.LastName] = ["lastname", "familyname", "surname"],
        [Column.Id] = ["id", "userid", "sub"],
        [Column.PasswordHash] = ["passwordhash", "hashedpassword", "passworddigest", "hash"],
        [Column.EmailVerified] = ["emailverified", "verified"],
        [Column.App] = ["app", "application", "clientid", "appid", "appname"],
        [Column.Role] = ["role"],
        [Column.Status] = ["status"],
    };

    /// <summary>Empty cells at the end of the header are not columns.</summary>
    public int Width { get; } = Array.FindLastIndex(Titles, title => title.Trim() != "") + 1;

    public static CsvHeader Find(ReadOnlyMemory<byte> text) =>
        ",;\t|".Select(separator => Find(text, separator)).OfType<CsvHeader>().MaxBy(header => (header.KnownTitles(), header.Width))
        ?? throw Refusal.Invalid("The file is neither JSON nor CSV with a header. Add a first row that names the columns, one of them email.");

    public static CsvReaderOptions Options(char separator) =>
        new() { Separator = separator, HasHeader = false, TrackLineNumbers = true, TrimWhitespace = true };

    /// <summary>Where each column is. Those that are left out are noted.</summary>
    public Dictionary<Column, int> Columns(ImportReport report)
    {
        Dictionary<Column, int> columns = [];
        foreach (var (column, spellings) in Spellings)
        {
            var found = Enumerable.Range(0, Width).Where(index => spellings.Contains(Plain(Titles[index]))).ToList();
            var best = found.FindAll(index => Plain(Titles[index]) == spellings[0]) is [_, ..] exact ? exact : found;
            if (best.Count > 1)
            {
                throw Refusal.Invalid($"Line {Line}: the columns {Listed(best)} mean the same. Remove or rename all but one.");
            }

            best.ForEach(index => columns[column] = index);
        }

        // With no app to hold it in, a role is somebody's job title.
        if (!columns.ContainsKey(Column.App))
        {
            columns.Remove(Column.Role);
        }

        if (Enumerable.Range(0, Width).Except(columns.Values).Where(index => Titles[index].Trim() != "").ToList() is [_, ..] ignored)
        {
            report.Note(new(Line, 0), $"These columns are not imported: {Listed(ignored)}.");
        }

        return columns;
    }

    private static CsvHeader? Find(ReadOnlyMemory<byte> text, char separator)
    {
        using var reader = CsvReader.Create(text, Options(separator));
        for (var rows = 0; rows <= MostRowsAbove && reader.Read(); rows++)
        {
            if (reader.FieldCount <= MostColumns && reader.Current.ToArray() is var titles
                && titles.Any(title => Spellings[Column.Email].Contains(Plain(title))))
            {
                return new(separator, (int)reader.LineNumber, titles);
            }
        }

        return null;
    }

    // An address is never a title, though e@ma.il has the letters of one.
    private static string Plain(string title) =>
        title.Length > 100 || title.Contains('@') ? "" : string.Concat(title.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private int KnownTitles() => Titles.Count(title => Spellings.Values.Any(spellings => spellings.Contains(Plain(title))));

    private string Listed(List<int> indexes) => string.Join(", ", indexes.Take(30).Select(index => EntryValues.Quoted(Titles[index].Trim())));
}
