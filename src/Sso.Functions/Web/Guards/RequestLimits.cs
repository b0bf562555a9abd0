using System.Globalization;

namespace Sso.Functions.Web;

/// <summary>
/// Counts requests per minute on this instance. One app's server sits behind one IP, so a request that proves who it
/// is counts against that identity instead.
/// </summary>
[Singleton]
public sealed class RequestLimits(SsoSettings settings, TimeProvider time)
{
    private readonly MinuteCounters byIp = new(), byIdentity = new();

    internal static bool CanBeProven(Limit byIp) => byIp is Limit.Token or Limit.UserInfo or Limit.Introspect or Limit.SessionCheck or Limit.Admin;

    /// <summary>A request counts once, against the first identity that it proves.</summary>
    public void CountProven(HttpRequest request, Limit limit, string identity) => Count(request, limit, byIdentity, identity);

    /// <summary>For work that is too costly to do first and count afterwards. It is counted apart from the request.</summary>
    internal void CountCostlyAttempt(HttpRequest request, string target)
    {
        var now = time.GetUtcNow();
        var (count, resetAt) = byIp.Add(Limit.Token, $"{request.Caller().Network} {target}", now);
        if (settings.RateLimits.Enabled && count > settings.RateLimits.PerMinute(Limit.Token))
        {
            throw TooMany(resetAt - now);
        }
    }

    internal void CountByIp(HttpRequest request)
    {
        if (request.State() is { IsCounted: false, Endpoint.Limit: not Limit.None and var limit })
        {
            Count(request, limit, byIp, request.Caller().Network);
        }
    }

    private static RefusalException TooMany(TimeSpan wait) => Refusal.TooMany("Too many requests. Wait a minute and try again.", wait);

    private void Count(HttpRequest request, Limit limit, MinuteCounters counters, string key)
    {
        var wasCounted = request.State().IsCounted;
        request.State().IsCounted = true;
        if (wasCounted || !settings.RateLimits.Enabled)
        {
            return;
        }

        var (now, most) = (time.GetUtcNow(), settings.RateLimits.PerMinute(limit));
        var (count, resetAt) = counters.Add(limit, key, now);
        var headers = request.HttpContext.Response.Headers;
        headers["X-RateLimit-Limit"] = most.ToString(CultureInfo.InvariantCulture);
        headers["X-RateLimit-Remaining"] = Math.Max(0, most - count).ToString(CultureInfo.InvariantCulture);
        headers["X-RateLimit-Reset"] = resetAt.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        if (count > most)
        {
            throw TooMany(resetAt - now);
        }
    }
}
