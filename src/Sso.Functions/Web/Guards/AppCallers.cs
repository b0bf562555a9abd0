using System.Net;
using System.Text;

namespace Sso.Functions.Web;

/// <summary>Client authentication (RFC 6749 §2.3).</summary>
[Singleton]
public sealed class AppCallers(AppStore apps, AppSecrets secrets, RequestLimits limits)
{
    public static bool HasSecret(HttpRequest request, Parameters form) => request.Credentials("Basic") is not null || form["client_secret"] is not null;

    /// <summary>A confidential app by its secret, which is then counted against <paramref name="limit"/>; a public one by its id alone.</summary>
    public async Task<App> Require(HttpRequest request, Parameters form, Limit limit)
    {
        var basic = request.Credentials("Basic");
        foreach (var (id, secret) in basic is null ? [(form["client_id"], form["client_secret"])] : Readings(basic))
        {
            if (await apps.FindActive(id) is not { } app || (form["client_id"] ?? id) != id)
            {
                continue;
            }

            if (app.IsPublic())
            {
                return app;
            }

            if (secret is { Length: > 0 and <= 1024 } && await secrets.Verify(app, secret, () => limits.CountCostlyAttempt(request, app.Id)))
            {
                limits.CountProven(request, limit, app.Id);
                return app;
            }
        }

        if (basic is not null)
        {
            request.HttpContext.Response.Headers.WWWAuthenticate = "Basic realm=\"sso\"";
        }

        throw OAuthError.InvalidClient("The app is unknown or disabled, or its secret is wrong.");
    }

    // §2.3.1 says to form-encode both parts, and many clients do not.
    private static IEnumerable<(string? Id, string? Secret)> Readings(string basic)
    {
        var bytes = new byte[basic.Length];
        return Convert.TryFromBase64String(basic, bytes, out var length) && Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2) is [var id, var secret]
            ? new (string?, string?)[] { (WebUtility.UrlDecode(id), WebUtility.UrlDecode(secret)), (id, secret) }.Distinct()
            : [];
    }
}
