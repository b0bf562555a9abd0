namespace Sso.Functions.Identity.Grants;

/// <summary>Authorization codes (RFC 6749 §4.1).</summary>
[Singleton]
public sealed class Codes(GrantStore grants, RefreshTokens refreshTokens, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    /// <summary>Stores the grant, to be had for the code that this returns.</summary>
    public async Task<string> Issue(Grant grant)
    {
        var secret = Secrets.New();
        (grant.CodeHash, grant.ExpiresAt) = (Secrets.Hash(secret), time.GetUtcNow() + settings.Lifetimes.Code);
        await grants.Add(grant);
        return Ids.Join(grant.OwnerId(), grant.Id, secret);
    }

    /// <summary>A spent code is still found, so that its replay can be seen.</summary>
    public async Task<(Grant Grant, User? User)?> Find(string code) =>
        Ids.Split(code, 2) is [var userId, var grantId, var secret]
        && await grants.FindWithUser(userId, grantId, known => !known.IsExchanged && time.GetUtcNow() < known.ExpiresAt) is ({ } grant, var user)
        && Secrets.Matches(secret, grant.CodeHash) && time.GetUtcNow() < grant.ExpiresAt
            ? (grant, user)
            : null;

    /// <returns>The first refresh token, if the app takes them.</returns>
    public async Task<string?> Spend(Grant grant, App app, Caller caller)
    {
        var (isReplay, refreshToken) = await grants.Change(grant, latest =>
        {
            // RFC 6749 §4.1.2: a replay means that the code leaked, so what it gave is ended.
            latest.Ended |= latest.IsExchanged;
            return latest.Ended ? (true, null) : (false, refreshTokens.Begin(latest, app));
        });
        if (isReplay)
        {
            await audit.Record(AuditAction.TokenReplayed, app.Id, caller, grant.UserId, app.Id, "authorization code");
            throw OAuthError.InvalidGrant("The code was already used.");
        }

        return refreshToken;
    }
}
