using System.Text;

namespace Sso.Functions.Web;

public static class Url
{
    /// <summary>Adds the parameters that have a value, after any query and before any fragment.</summary>
    public static string With(string url, params IEnumerable<(string Name, string? Value)> parameters)
    {
        var fragment = url.IndexOf('#') is >= 0 and var start ? url[start..] : "";
        var built = new StringBuilder(url[..^fragment.Length]);
        var separator = url[..^fragment.Length].Contains('?') ? '&' : '?';
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value is not null))
        {
            built.Append(separator).Append(name).Append('=').Append(Uri.EscapeDataString(value!));
            separator = '&';
        }

        return built.Append(fragment).ToString();
    }

    /// <summary>Percent-encodes whatever a header cannot hold.</summary>
    public static string ToAscii(string text) => text.All(c => c is > ' ' and <= '~')
        ? text
        : string.Concat(text.EnumerateRunes().Select(rune => rune.Value is > ' ' and <= '~' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())));
}
