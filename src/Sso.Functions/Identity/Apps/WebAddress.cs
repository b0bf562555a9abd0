using System.Text.RegularExpressions;

namespace Sso.Functions.Identity.Apps;

/// <summary>Decides where a browser may be sent. Stricter than any URL parser, since parsers disagree about odd input.</summary>
public static partial class WebAddress
{
    // A browser reads any host that ends in a number as an IPv4 address: "1." is 0.0.0.1 (WHATWG URL §3.5).
    private const string HostName = @"[a-zA-Z0-9_.-]+(?<![/.]([0-9]+|0[xX][0-9a-fA-F]*)\.?)";
    private const string IPv4 = @"((0|[1-9][0-9]{0,2})\.){3}(0|[1-9][0-9]{0,2})";
    private const string IPv6 = @"\[[0-9a-fA-F:]+\]";

    private static readonly string[] BrowserSchemes =
        ["http", "https", "javascript", "data", "vbscript", "file", "blob", "about", "ftp", "ws", "wss", "view-source"];

    /// <summary>The origin as a browser writes it, or null unless the text is plainly an HTTP(S) URL.</summary>
    public static string? OriginOf(string? url) =>
        url is not null && PlainUrl().Match(url) is { Success: true } match && Uri.TryCreate(match.Groups["origin"].Value, UriKind.Absolute, out var origin)
            ? origin.GetLeftPart(UriPartial.Authority)
            : null;

    /// <summary>HTTPS, or HTTP on loopback.</summary>
    public static bool IsSecure(string url) =>
        OriginOf(url) is { } origin && url.Length <= 2000 && (origin.StartsWith("https:", StringComparison.Ordinal) || LoopbackOrigin().IsMatch(origin));

    /// <summary>RFC 6749 §3.1.2 and RFC 8252 §7: secure or a native app's own scheme, and without a fragment.</summary>
    public static bool IsRedirectUri(string uri) =>
        uri.Length <= 2000 && uri.All(c => c is > ' ' and <= '~' and not ('#' or '*' or '\\'))
        && (IsSecure(uri) || (Scheme().Match(uri) is { Success: true } scheme && !BrowserSchemes.Contains(scheme.Value.ToLowerInvariant())));

    /// <summary>Exact, except that a loopback URI registered without a port takes any port (RFC 8252 §7.3).</summary>
    public static bool Matches(string registered, string requested) =>
        registered == requested || (OriginOf(requested) is not null && registered == LoopbackPort().Replace(requested, ""));

    [GeneratedRegex($@"^(?<origin>[hH][tT][tT][pP][sS]?://({HostName}|{IPv4}|{IPv6})(:[0-9]{{1,5}})?)([/?#]\P{{Cc}}*)?\z")]
    private static partial Regex PlainUrl();

    [GeneratedRegex(@"^http://(([a-z0-9-]+\.)*localhost|127(\.[0-9]+){3}|\[::1\])(:[0-9]+)?\z")]
    private static partial Regex LoopbackOrigin();

    [GeneratedRegex(@"(?<=^http://(localhost|127\.0\.0\.1|\[::1\])):[0-9]{1,5}(?=[/?]|\z)")]
    private static partial Regex LoopbackPort();

    [GeneratedRegex("^[a-zA-Z][a-zA-Z0-9+.-]+(?=:/)")]
    private static partial Regex Scheme();
}
