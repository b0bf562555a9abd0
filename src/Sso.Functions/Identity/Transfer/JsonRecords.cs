using System.Buffers;
using System.Text.Json;

namespace Sso.Functions.Identity.Transfer;

/// <param name="Fields">Null where the text is not a well-formed object.</param>
/// <param name="EndsLine">True when its end could not be found, so that nothing more of its line was read.</param>
internal sealed record JsonRecord(int Line, bool SharesLine, JsonObject? Fields, bool EndsLine);

/// <summary>
/// Finds the objects in JSON Lines, in an array, or in an object of arrays, indented or not. Only one is in memory
/// at a time, and a broken one does not hide those after it.
/// </summary>
internal static class JsonRecords
{
    public const string Rule = "a JSON object of up to 256 KiB and 32 levels, with no name given twice";
    private const int LargestRecord = 256 * 1024, Deepest = 32;

    private static readonly string[] Collections = ["users", "publicUsers", "apps", "clients", "oauthClients", "permissions", "appPermissions"];
    private static readonly SearchValues<byte> Gaps = SearchValues.Create(Between);
    private static readonly JsonReaderOptions ReaderOptions = new() { MaxDepth = Deepest, AllowTrailingCommas = true };
    private static readonly JsonDocumentOptions DocumentOptions = new() { AllowTrailingCommas = true, AllowDuplicateProperties = false };

    private static ReadOnlySpan<byte> Blank => " \t\r\n"u8;

    private static ReadOnlySpan<byte> Between => " \t\r\n,[]\uFEFF"u8;

    /// <summary>By its first line that is more than a bracket, or else its second: the first may be broken, or a comment.</summary>
    public static bool IsJson(ReadOnlySpan<byte> text)
    {
        var start = text.TrimStart(Between);
        var second = start.IndexOf((byte)'\n') + 1;
        return start is [] or [(byte)'{', ..] || (start[..second].ContainsAny(":}#/`"u8) && start[second..].TrimStart(Between).StartsWith("{\""u8));
    }

    public static bool IsOpenArray(ReadOnlySpan<byte> text) =>
        text.Trim(Blank) is [(byte)'[', ..] array && array.Count((byte)'[') > array.Count((byte)']') && array[^1] != ']';

    public static IEnumerable<JsonRecord> In(ReadOnlyMemory<byte> text)
    {
        var (line, counted, lastLine) = (1, 0, 0);
        foreach (var (from, to) in CollectionsIn(text.Span) is [_, ..] collections ? collections : [(0, text.Length)])
        {
            for (var at = from; text.Span[at..to].IndexOfAnyExcept(Gaps) is >= 0 and var gap;)
            {
                at += gap;
                (line, counted) = (line + text.Span[counted..at].Count((byte)'\n'), at);
                var (fields, length) = Parse(text.Span[at..Math.Min(to, at + LargestRecord)]);
                length = length > 0 ? length : LengthWithinLine(text.Span[at..to]);
                yield return new(line, line == lastLine, fields, EndsLine: length == 0);
                (at, lastLine) = (length > 0 ? at + length : NextStart(text.Span[..to], at), line);
            }
        }
    }

    private static (JsonObject? Fields, int Length) Parse(ReadOnlySpan<byte> text)
    {
        var length = 0;
        try
        {
            var reader = new Utf8JsonReader(text, ReaderOptions);
            reader.Read();
            reader.Skip();
            length = text[0] == '{' ? (int)reader.BytesConsumed : 0;

            // Writing it out decodes every string, so that a broken one fails here and not in the middle of a change.
            var fields = length == 0 ? null : JsonNode.Parse(text[..length], documentOptions: DocumentOptions)!.AsObject();
            _ = fields?.ToJsonString();
            return (fields, length);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or ArgumentException)
        {
            return (null, length);
        }
    }

    // A record that is only too large or too deep still has an end, and in a one-line array others follow it.
    private static int LengthWithinLine(ReadOnlySpan<byte> text)
    {
        try
        {
            var reader = new Utf8JsonReader(text.IndexOf((byte)'\n') is >= 0 and var end ? text[..end] : text, ReaderOptions with { MaxDepth = 1000 });
            reader.Read();
            reader.Skip();
            return text[0] == '{' ? (int)reader.BytesConsumed : 0;
        }
        catch (JsonException)
        {
            return 0;
        }
    }

    // After a broken record: the next line, or in indented JSON the next object that is indented no deeper.
    private static int NextStart(ReadOnlySpan<byte> text, int broken)
    {
        var indent = broken - (text[..broken].LastIndexOf((byte)'\n') + 1);
        var isIndented = text[broken..] is [(byte)'{', (byte)'\r' or (byte)'\n', ..];
        for (var at = broken; text[at..].IndexOf((byte)'\n') is >= 0 and var end;)
        {
            at += end + 1;
            if (!isIndented || (text[at..].IndexOfAnyExcept(" \t"u8) is >= 0 and var depth && depth <= indent && text[at + depth] == '{'))
            {
                return at;
            }
        }

        return text.Length;
    }

    // None unless the whole text is one object, and not a record itself.
    private static List<(int From, int To)> CollectionsIn(ReadOnlySpan<byte> text)
    {
        List<(int, int)> found = [];
        try
        {
            var reader = new Utf8JsonReader(text, ReaderOptions);
            reader.Read();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName && reader.GetString() is { } name and not ("email" or "client_id"))
            {
                reader.Read();
                var (from, isCollection) = ((int)reader.TokenStartIndex, reader.TokenType == JsonTokenType.StartArray && Collections.Contains(name));
                reader.Skip();
                found.AddRange(isCollection ? [(from, (int)reader.BytesConsumed)] : []);
            }

            return reader.TokenType == JsonTokenType.EndObject && !reader.Read() ? found : [];
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return [];
        }
    }
}
