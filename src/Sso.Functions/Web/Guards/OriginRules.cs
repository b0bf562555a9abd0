namespace Sso.Functions.Web;

/// <summary>Grants CORS, and refuses what other origins may not do. The platform can add CORS headers, so their absence guards nothing.</summary>
[Singleton]
public sealed class OriginRules(AppStore apps, SsoSettings settings)
{
    /// <summary>Whether a browser sent this from some other origin than ours.</summary>
    public bool IsForeign(HttpRequest request) => request.Header("Origin") is { } origin
        ? origin != settings.Issuer
        : request.Header("Sec-Fetch-Site") is not (null or "same-origin" or "none");

    public void RefuseForeignScripts(HttpRequest request)
    {
        // Browsers too old for Sec-Fetch-Mode send Origin on a GET only for scripts.
        if (IsForeign(request) && (request.Header("Sec-Fetch-Mode") is { } mode ? mode != "navigate" : request.IsRead() && request.Header("Origin") is not null))
        {
            throw Refusal.Forbidden("Another origin's script may not call this. Send the browser here instead.");
        }
    }

    public async ValueTask Apply(HttpRequest request, Callers callers)
    {
        var headers = request.HttpContext.Response.Headers;
        if (callers == Callers.Anyone)
        {
            Grant(request, "*");
            return;
        }

        var grantsCors = callers is Callers.AppScripts or Callers.AppScriptsOrAnyCaller;
        if (grantsCors)
        {
            headers.Vary = "Origin";
        }

        if (!IsForeign(request))
        {
            return;
        }

        if (!grantsCors)
        {
            RefuseForeignScripts(request);
        }

        var origin = request.Header("Origin");
        var isApp = callers != Callers.OwnOrigin && origin is not null && WebAddress.OriginOf(origin) == origin && (await apps.All()).At(origin).Count > 0;
        if (isApp && grantsCors)
        {
            headers.AccessControlAllowCredentials = "true";
            Grant(request, origin!);
        }

        if (!isApp && !request.IsRead() && callers is not (Callers.AnyForms or Callers.AppScriptsOrAnyCaller))
        {
            throw Refusal.Forbidden($"This request came from an origin that may not make it. The service's own address is {settings.Issuer}.");
        }
    }

    private static void Grant(HttpRequest request, string origin)
    {
        var headers = request.HttpContext.Response.Headers;
        headers.AccessControlAllowOrigin = origin;
        headers.AccessControlExposeHeaders = "X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset, Retry-After, WWW-Authenticate, X-Request-Id";
        if (HttpMethods.IsOptions(request.Method))
        {
            headers.AccessControlAllowMethods = "GET, POST";
            headers.AccessControlAllowHeaders = "Authorization, Content-Type, X-Requested-With, Cache-Control, Pragma";
            headers.AccessControlMaxAge = "600";
        }
    }
}
