using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace Sso.Functions.Identity;

/// <summary>The ids of users and apps, and the secrets that carry one so that their row is a point read away.</summary>
public static class Ids
{
    public const string Rule = "1 to 64 ASCII characters, with no space and none of / \\ ? # %";

    private static readonly SearchValues<char> UrlSafe = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_");

    /// <summary>Imported ids stay as they are, but each must fit in a path segment and a passkey's user handle.</summary>
    public static bool IsValid(string id) =>
        id is { Length: > 0 and <= 64 } and not ("." or "..") && id.All(c => c is > ' ' and <= '~' and not ('/' or '\\' or '?' or '#' or '%'));

    public static string Join(string ownerId, params ReadOnlySpan<string> parts) =>
        $"{Base64Url.EncodeToString(Encoding.ASCII.GetBytes(ownerId))}.{string.Join('.', parts)}";

    /// <summary>The owner's id and then the parts, or null unless <see cref="Join"/> could have made this text.</summary>
    public static string[]? Split(string? text, int partCount)
    {
        if (text is not { Length: <= 400 } || text.Split('.') is var parts && parts.Length != partCount + 1
            || parts.Any(part => part.Length is 0 or > 100 || part.AsSpan().ContainsAnyExcept(UrlSafe)) || !Base64Url.IsValid(parts[0]))
        {
            return null;
        }

        parts[0] = Encoding.ASCII.GetString(Base64Url.DecodeFromChars(parts[0]));
        return parts;
    }
}
