using System.Globalization;

namespace Sso.Functions.Web;

/// <summary>An exception as the caller may know it.</summary>
public sealed record Failure(int Status, string Code, string Message, int? RetryAfterSeconds = null, string? PermissionStatus = null)
{
    public static Failure From(Exception exception, HttpContext http) => exception switch
    {
        RefusalException refusal => new(
            StatusOf(refusal.Kind),
            refusal.Code,
            refusal.Message,
            refusal.RetryAfter is { } wait ? Math.Max(1, (int)Math.Ceiling(wait.TotalSeconds)) : null,
            refusal.PermissionStatus),
        UnavailableException outage => new(503, "temporarily_unavailable", $"The {outage.Dependency} is unavailable right now. Try again in a moment.", 5),
        BadHttpRequestException bad => new(bad.StatusCode, "INVALID_REQUEST", "The request could not be read."),
        IOException or OperationCanceledException when http.RequestAborted.IsCancellationRequested => new(400, "INVALID_REQUEST", "The request was cut short."),
        _ => new(500, "SERVER_ERROR", $"Something went wrong on our side. If it happens again, give an admin this request id: {http.TraceIdentifier}"),
    };

    public void AddHeaders(HttpResponse response)
    {
        if (RetryAfterSeconds is { } seconds)
        {
            response.Headers.RetryAfter = seconds.ToString(CultureInfo.InvariantCulture);
        }
    }

    /// <summary>The <c>error</c> member of every API but OAuth's.</summary>
    public JsonObject ToApiError() => new JsonObject { ["code"] = Code, ["message"] = Message }.With("status", PermissionStatus);

    /// <summary>RFC 6749 §5.2, which allows only printable ASCII, without quotes or backslashes, in the description.</summary>
    public (string Error, string Description) ToOAuthError() =>
        (Code.ToLowerInvariant(), string.Concat(Message.Select(c => c is >= ' ' and <= '~' and not ('"' or '\\') ? c : '?')));

    private static int StatusOf(RefusalKind kind) => kind switch
    {
        RefusalKind.Unauthenticated => 401,
        RefusalKind.Forbidden => 403,
        RefusalKind.NotFound => 404,
        RefusalKind.Conflict => 409,
        RefusalKind.TooLarge => 413,
        RefusalKind.TooMany => 429,
        _ => 400,
    };
}
