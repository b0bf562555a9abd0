using System.Text;
using System.Text.Unicode;

namespace Sso.Functions.Identity.Transfer;

/// <summary>Turns a file, however it was saved, into valid UTF-8 whose lines end in a line feed.</summary>
internal static class FileText
{
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32's mark begins with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked = [Encoding.UTF32, new UTF32Encoding(true, true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <param name="named">The encoding of text that is not Unicode, if the caller knows it.</param>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> body, string? named, ImportReport report)
    {
        var codePage = named is null ? null : Find(named);
        if (body.Span is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..])
        {
            throw Refusal.Invalid("This is a workbook or an archive. Save the sheet as CSV, or unpack the archive, and import that.");
        }

        var text = WideEncodingOf(body.Span) is { } wide ? Encoding.UTF8.GetBytes(wide.GetString(body.Span)) : body;
        while (text.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            text = text[Encoding.UTF8.Preamble.Length..];
        }

        if (!text.Span.Contains((byte)'\n'))
        {
            var copy = text.ToArray();
            copy.AsSpan().Replace((byte)'\r', (byte)'\n');
            text = copy;
        }

        return text.Span.Trim(" \t\r\n"u8).IsEmpty ? throw Refusal.Invalid("The file is empty. Send it as the request's body.")
            : Utf8.IsValid(text.Span) ? text
            : codePage is null ? AssumeWestern(text.Span, report)
            : Encoding.UTF8.GetBytes(codePage.GetString(text.Span));
    }

    private static Encoding Find(string name) => CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Array.Find([Encoding.Latin1, Encoding.UTF8], encoding => encoding.WebName.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Refusal.Invalid("encoding must name a code page, such as windows-1250 or shift_jis.");

    private static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        // Without a mark, UTF-16 shows by the zero half of each ASCII character.
        var start = bytes[..Math.Min(bytes.Length, 400)];
        return start.Count((byte)0) * 4 <= start.Length ? null : start.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    // Line by line, so that one row pasted from elsewhere does not garble a file that is otherwise UTF-8.
    private static byte[] AssumeWestern(ReadOnlySpan<byte> bytes, ImportReport report)
    {
        using var converted = new MemoryStream(bytes.Length);
        var (number, isNoted) = (0, false);
        foreach (var range in bytes.Split((byte)'\n'))
        {
            number++;
            var western = Utf8.IsValid(bytes[range]) ? null : Western.GetString(bytes[range]);
            converted.Write(western is null ? bytes[range] : Encoding.UTF8.GetBytes(western));
            converted.WriteByte((byte)'\n');
            if (western is not null && !isNoted)
            {
                isNoted = true;
                var word = western.Split([',', ';', '\t', '|', '"', '\r']).First(part => !Ascii.IsValid(part));
                report.Note(new(number, 0), $"The file is not UTF-8, so it is read as Windows-1252, which gives {EntryValues.Quoted(word)} here. "
                    + "If that is wrong, save it as UTF-8, or name its code page in the parameter encoding.");
            }
        }

        return converted.ToArray();
    }
}
