using System.Globalization;

namespace Sso.Functions.Web;

[Singleton]
public sealed class Cookies(SsoSettings settings)
{
    public const string Session = "sso_session";

    /// <summary>May span a parent domain, so that sibling apps' servers see it.</summary>
    public const string Shared = "sso_token";

    /// <summary>Ties a PIN, a link or a provider's answer to the browser that asked.</summary>
    public const string Browser = "sso_browser";

    /// <summary>Holds the ticket of a sign-in whose second factor is due.</summary>
    public const string Step = "sso_step";

    // The longest that browsers allow. The server decides when a session ends.
    private static readonly TimeSpan Longest = TimeSpan.FromDays(400);

    // ASP.NET's parser gives up at another app's malformed cookie.
    public string? Read(HttpRequest request, string name)
    {
        var prefix = FullName(name) + "=";
        return request.Headers.Cookie.SelectMany(header => (header ?? "").Split(';', StringSplitOptions.TrimEntries))
            .LastOrDefault(cookie => cookie.Length > prefix.Length && cookie.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..];
    }

    public void Set(HttpRequest request, string name, string value, TimeSpan? lifetime = null)
    {
        var domain = name == Shared && settings.Cookie.Domain is { } parent ? $"; Domain={parent}" : "";
        // Safari drops Secure cookies on http://localhost.
        var reach = settings.IsHttps ? "Secure; SameSite=None" : "SameSite=Lax";
        request.HttpContext.Response.Headers.Append("Set-Cookie", string.Create(
            CultureInfo.InvariantCulture, $"{FullName(name)}={value}; Max-Age={(long)(lifetime ?? Longest).TotalSeconds}; Path=/{domain}; HttpOnly; {reach}"));
    }

    public void Clear(HttpRequest request, string name) => Set(request, name, "", TimeSpan.Zero);

    public void ClearSession(HttpRequest request)
    {
        Clear(request, Session);
        Clear(request, Shared);
    }

    /// <summary>This browser's secret. It is kept if there is one, so that asking again does not orphan an earlier mail.</summary>
    public string BindBrowser(HttpRequest request)
    {
        var secret = Read(request, Browser) is { Length: 43 } known && RowKey.Escape(known) == known ? known : Secrets.New();
        Set(request, Browser, secret, TimeSpan.FromDays(1));
        return secret;
    }

    public string FullName(string name) => settings.IsHttps && name != Shared ? $"__Host-{name}" : name;
}
