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

    /// <summary>As <see cref="With"/>, dropping any value that the parameter had.</summary>
    public static string Replacing(string url, string name, string value)
    {
        var (parts, fragment) = (url.Split('#')[0].Split('?', 2), url.IndexOf('#') is >= 0 and var start ? url[start..] : "");
        var kept = parts.Skip(1).SelectMany(query => query.Split('&')).Where(pair => Uri.UnescapeDataString(pair.Split('=')[0]) != name);
        return $"{parts[0]}?{string.Join('&', kept.Append($"{name}={Uri.EscapeDataString(value)}"))}{fragment}";
    }

    /// <summary>Percent-encodes whatever a header cannot hold.</summary>
    public static string ToAscii(string text) => text.All(c => c is > ' ' and <= '~')
        ? text
        : string.Concat(text.EnumerateRunes().Select(rune => rune.Value is > ' ' and <= '~' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())));
}
