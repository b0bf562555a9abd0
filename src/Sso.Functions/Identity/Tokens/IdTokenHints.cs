namespace Sso.Functions.Identity.Tokens;

public sealed record IdTokenHint(string UserId, string ClientId, string SessionId);

[Singleton]
public sealed class IdTokenHints(Jwts jwts)
{
    /// <summary>Null unless we signed it. It may have expired (RP-Initiated Logout §2).</summary>
    public async Task<IdTokenHint?> Read(string token) =>
        await jwts.Verify(token, Jwts.IdToken) is { } jwt && jwt.TryGetPayloadValue("sid", out string sessionId)
            && jwt.Audiences.FirstOrDefault() is { } clientId
            ? new IdTokenHint(jwt.TryGetPayloadValue(TokenIssuer.UserClaim, out string userId) ? userId : jwt.Subject, clientId, sessionId)
            : null;
}
