namespace Sso.Functions.Identity;

/// <summary>The refusals of RFC 6749 §4.1.2.1 and §5.2.</summary>
public static class OAuthError
{
    public static RefusalException InvalidRequest(string message) => Of("invalid_request", message);

    public static RefusalException InvalidClient(string message) => Refusal.Unauthenticated(message, "invalid_client");

    public static RefusalException InvalidGrant(string message) => Of("invalid_grant", message);

    public static RefusalException InvalidScope(string message) => Of("invalid_scope", message);

    public static RefusalException AccessDenied(string message) => Of("access_denied", message);

    public static RefusalException Of(string code, string message) => Refusal.Invalid(message, code);
}
