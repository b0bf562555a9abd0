namespace Sso.Functions.Identity.Tokens;

/// <summary>What a signed access token says of itself.</summary>
/// <param name="PermissionStatus">Null in a machine's token.</param>
public sealed record AccessClaims(
    string Id, string Subject, string OwnerId, string GrantId, IReadOnlyList<string> Scopes,
    string? PermissionStatus, DateTimeOffset IssuedAt, DateTimeOffset ExpiresAt);

/// <summary>An access token that is in force.</summary>
/// <param name="Standing">Null for a machine's token, which therefore cannot pass for a user's.</param>
public sealed record Bearer(AccessClaims Claims, Grant Grant, App App, Standing? Standing)
{
    /// <summary>False for a token given to an unapproved user, even after their approval.</summary>
    public bool IsActive => Standing is null || (Standing.IsApproved && Claims.PermissionStatus == PermissionStatus.Approved.Name());

    public Standing RequireApprovedUser()
    {
        var standing = Standing ?? throw Refusal.Unauthenticated("This token is a machine's, and stands for no user.", "INVALID_TOKEN");
        return IsActive ? standing : throw (standing.IsApproved ? standing with { Status = PermissionStatus.Pending } : standing).Refuse();
    }
}

/// <summary>Checks access tokens against today's state. A token checked in the last five seconds costs no call.</summary>
[Singleton]
public sealed class AccessTokens(Jwts jwts, GrantStore grants, UserStore users, AppStore apps, Gate gate, TimeProvider time)
{
    private readonly ShortCache<AccessClaims?> verified = new(time);

    /// <summary>A machine's grant ends with its app's secret too, since that secret is all that it rests on.</summary>
    public static string MachineEpochOf(App app) => Secrets.Hash($"{app.Epoch}\n{app.SecretHash}")[..16];

    public async Task<Bearer> Require(string token) =>
        await Find(token) ?? throw (await Read(token) is { } claims && HasExpired(claims)
            ? Refusal.Unauthenticated("The access token has expired.", "TOKEN_EXPIRED")
            : Refusal.Unauthenticated("The access token is not valid.", "INVALID_TOKEN"));

    public async Task<Bearer?> Find(string token)
    {
        if (await Read(token) is not { } claims || HasExpired(claims))
        {
            return null;
        }

        var isMachine = claims.PermissionStatus is null;
        var (readingGrant, readingApps) = (grants.FindRecent(claims.OwnerId, claims.GrantId), apps.All());
        var user = isMachine ? null : await users.FindRecent(claims.OwnerId);
        if (await readingGrant is not { Ended: false } grant || (await readingApps).Find(grant.ClientId) is not { } app)
        {
            return null;
        }

        if (isMachine)
        {
            var isInForce = grant.UserId is null && app.IsActive() && grant.AppEpoch == MachineEpochOf(app)
                && app.GrantTypes.Contains(GrantType.ClientCredentials);
            return isInForce ? new Bearer(claims with { Scopes = [.. claims.Scopes.Intersect(app.AllowedScopes)] }, grant, app, null) : null;
        }

        // A token can be newer than the user that this instance remembers, so a refusal is checked against storage.
        var standing = gate.Recheck(grant, user, app) is { IsApproved: true } approved ? approved : gate.Recheck(grant, await users.Find(claims.OwnerId), app);
        return standing is { MayHaveTokens: true } ? new Bearer(claims, grant, app, standing) : null;
    }

    /// <summary>The grant behind a token that we signed, in force or not.</summary>
    public async Task<Grant?> FindGrant(string token) => await Read(token) is { } claims ? await grants.FindRecent(claims.OwnerId, claims.GrantId) : null;

    private bool HasExpired(AccessClaims claims) => claims.ExpiresAt <= time.GetUtcNow();

    private Task<AccessClaims?> Read(string token) => verified.Get(Secrets.Hash(token), async () =>
        await jwts.Verify(token, Jwts.AccessToken) is { } jwt
        && jwt.TryGetPayloadValue(TokenIssuer.GrantClaim, out string grant) && Ids.Split(grant, 1) is [var ownerId, var grantId]
            ? new AccessClaims(
                jwt.Id,
                jwt.Subject,
                ownerId,
                grantId,
                Scopes.Parse(jwt.TryGetPayloadValue("scope", out string scope) ? scope : null),
                jwt.TryGetPayloadValue("permissionStatus", out string status) ? status : null,
                new DateTimeOffset(jwt.IssuedAt.Ticks, TimeSpan.Zero),
                new DateTimeOffset(jwt.ValidTo.Ticks, TimeSpan.Zero))
            : null);
}
