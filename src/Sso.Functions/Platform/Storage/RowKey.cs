using System.Globalization;
using System.Text;

namespace Sso.Functions.Platform.Storage;

public readonly record struct RowKey(string Partition, string Row)
{
    /// <summary>Sorts after every character that <see cref="Escape"/> and the separator <c>!</c> produce.</summary>
    public const char Last = '~';

    /// <summary>A row that is only ever read by its whole key gets a partition of its own.</summary>
    public static RowKey Alone(string key) => new(key, "-");

    /// <summary>Makes any text safe in a key, a URL and a filter. A prefix of the text gives a prefix of the result.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var octet in Encoding.UTF8.GetBytes(text))
        {
            if (char.IsAsciiLetterOrDigit((char)octet) || (char)octet is '-' or '_' or '.' or '@')
            {
                escaped.Append((char)octet);
            }
            else
            {
                escaped.Append(CultureInfo.InvariantCulture, $"={octet:X2}");
            }
        }

        return escaped.ToString();
    }
}
