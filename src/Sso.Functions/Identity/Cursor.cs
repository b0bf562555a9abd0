using System.Buffers.Text;
using System.Text;

namespace Sso.Functions.Identity;

/// <summary>What a caller asks of a list.</summary>
/// <param name="Search">The start of an address or a name.</param>
public sealed record ListQuery(int Limit = 50, string? Cursor = null, string? Search = null);

/// <summary>Makes a position opaque, with a checksum so that a mangled cursor, or another list's, gets a clear error.</summary>
public static class Cursor
{
    private const int ChecksumLength = 8;

    public static string Encode(string list, string position)
    {
        var encoded = Base64Url.EncodeToString(Encoding.UTF8.GetBytes(position));
        return Checksum(list, encoded) + encoded;
    }

    public static string? Decode(string list, string? cursor) => cursor switch
    {
        null => null,
        { Length: > ChecksumLength } when cursor[ChecksumLength..] is var encoded
            && cursor[..ChecksumLength] == Checksum(list, encoded) && Base64Url.IsValid(encoded)
            => Encoding.UTF8.GetString(Base64Url.DecodeFromChars(encoded)),
        _ => throw Refusal.Invalid("cursor must be the nextCursor of the same list and search."),
    };

    private static string Checksum(string list, string encoded) => Secrets.Hash($"{list}\n{encoded}")[..ChecksumLength];
}
