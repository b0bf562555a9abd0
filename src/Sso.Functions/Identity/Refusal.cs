namespace Sso.Functions.Identity;

public enum RefusalKind
{
    Invalid,
    Unauthenticated,
    Forbidden,
    NotFound,
    Conflict,
    TooLarge,
    TooMany,
}

/// <summary>A rule said no. The code and message are for the caller, so they hold nothing secret.</summary>
public sealed class RefusalException(RefusalKind kind, string code, string message) : Exception(message)
{
    public RefusalKind Kind { get; } = kind;
    public string Code { get; } = code;
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The status of the permission that stands in the way.</summary>
    public string? PermissionStatus { get; init; }
}

public static class Refusal
{
    public static RefusalException Invalid(string message, string code = "INVALID_REQUEST") => new(RefusalKind.Invalid, code, message);

    public static RefusalException Unauthenticated(string message, string code = "UNAUTHORIZED") => new(RefusalKind.Unauthenticated, code, message);

    public static RefusalException Forbidden(string message, string code = "FORBIDDEN") => new(RefusalKind.Forbidden, code, message);

    public static RefusalException NotFound(string message) => new(RefusalKind.NotFound, "NOT_FOUND", message);

    public static RefusalException Conflict(string message, string code = "CONFLICT") => new(RefusalKind.Conflict, code, message);

    public static RefusalException TooLarge(string message) => new(RefusalKind.TooLarge, "INVALID_REQUEST", message);

    public static RefusalException TooMany(string message, TimeSpan retryAfter) =>
        new(RefusalKind.TooMany, "RATE_LIMIT_EXCEEDED", message) { RetryAfter = retryAfter };
}
