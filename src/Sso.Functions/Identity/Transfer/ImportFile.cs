namespace Sso.Functions.Identity.Transfer;

/// <summary>A file's good records, and what is wrong with the others. Reading one changes nothing.</summary>
internal sealed class ImportFile
{
    // Bounds the memory that a file of tiny rows can take.
    public const int MostRecords = 50_000;

    private int records;

    public List<Entry> Entries { get; } = [];
    public ImportReport Report { get; } = new();

    public static ImportFile Read(ReadOnlyMemory<byte> body, string? encoding, AppSet apps)
    {
        var file = new ImportFile();
        var text = FileText.ToUtf8(body, encoding, file.Report);
        if (JsonRecords.IsJson(text.Span))
        {
            JsonEntries.Read(text, file);
        }
        else
        {
            CsvEntries.Read(text, apps, file);
        }

        return file;
    }

    /// <summary>Reads one record. If a rule refuses it, that is an error of its line alone.</summary>
    public void Add(int line, Func<Place, Entry?> read, bool sharesLine = false)
    {
        if (++records > MostRecords)
        {
            throw Refusal.TooLarge("A file may hold 50,000 records at most. Split it, and import the parts one after another.");
        }

        var place = new Place(line, records, sharesLine);
        try
        {
            if (read(place) is { } entry)
            {
                Entries.Add(entry);
            }
        }
        catch (RefusalException refusal) when (refusal.Kind == RefusalKind.Invalid)
        {
            Report.Fail(place, refusal.Message);
        }
    }
}
