namespace Sso.Functions.Identity.Transfer;

/// <summary>Reads JSON. Each record tells by its own fields what it is, so records may come in any order and mix.</summary>
internal sealed class JsonEntries(ImportReport report)
{
    private int openParts;
    private long missingRecords;
    private bool isCounted;

    public static void Read(ReadOnlyMemory<byte> text, ImportFile file)
    {
        var (reader, end) = (new JsonEntries(file.Report), new Place(1, int.MaxValue));
        foreach (var record in JsonRecords.In(text))
        {
            file.Add(record.Line, place => reader.EntryOf(place, record), record.SharesLine);
            end = end with { Line = record.Line };
        }

        if (reader.openParts > 0 || JsonRecords.IsOpenArray(text.Span))
        {
            file.Report.Fail(end, "The file was cut short after this line, so records may be missing. Export it again.");
        }
        else if (reader is { isCounted: true, missingRecords: > 0 })
        {
            file.Report.Fail(end, $"Records that were exported are missing from this file, or unreadable: {reader.missingRecords}.");
        }
    }

    private Entry? EntryOf(Place place, JsonRecord record)
    {
        var fields = record.Fields
            ?? throw Refusal.Invalid($"A record must be {JsonRecords.Rule}.{(record.EndsLine ? " The rest of this line was not read." : "")}");
        switch (Backup.TypeOf(fields))
        {
            case Backup.StartType:
                Backup.RequireKnownVersion(fields);
                openParts++;
                return null;
            case Backup.EndType:
                openParts--;
                (isCounted, missingRecords) = (true, missingRecords + (fields.Number("records") ?? 0));
                if (fields.Text("nextCursor") is not null)
                {
                    report.Note(place, "This part of the export is not its last. Import the others too, in any order.");
                }

                return null;
            case Backup.AppType:
                missingRecords--;
                return new AppEntry(place, Backup.ReadApp(fields));
            case Backup.UserType:
                missingRecords--;
                return new UserEntry(place, Backup.ReadUser(fields));
            default:
                return DoneIsBetter.Read(place, fields, report);
        }
    }
}
