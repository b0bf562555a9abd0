namespace Sso.Functions.Identity.Tokens;

public sealed record IssuedTokens(string AccessToken, string? IdToken, IReadOnlyList<string> Scopes, string? RefreshToken = null);

/// <summary>Mints the tokens of every user grant. Callers sign first and spend afterwards, so a vault outage loses nothing.</summary>
[Singleton]
public sealed class TokenIssuer(Jwts jwts, SsoSettings settings)
{
    /// <summary>The private claim by which an access token names its grant.</summary>
    public const string GrantClaim = "gid";

    /// <summary>The private claim that holds the user's id when <c>sub</c> does not.</summary>
    public const string UserClaim = "uid";

    /// <summary>What ID tokens and userinfo say of the user.</summary>
    public static JsonObject UserClaims(Standing standing, IReadOnlyList<string> scopes)
    {
        var (claims, user) = (AccessClaims(standing), standing.User);
        if (scopes.Contains(Scopes.Email))
        {
            (claims["email"], claims["email_verified"]) = (user.ShownEmail(), user.VerifiedEmail() is not null);
        }

        if (scopes.Contains(Scopes.Profile))
        {
            claims.With("name", user.Name).With("picture", user.Picture);
        }

        return claims;
    }

    public async Task<IssuedTokens> Issue(Grant grant, Standing standing, IReadOnlyList<string> scopes)
    {
        // Side by side, which is why the ID token has no at_hash.
        var access = SignAccessToken(grant, scopes, WithSession(AccessClaims(standing), grant));
        var id = scopes.Contains(Scopes.OpenId) ? SignIdToken(grant, standing, scopes) : null;
        await Task.WhenAll(access, id ?? Task.CompletedTask);
        return new IssuedTokens(await access, id is null ? null : await id, scopes);
    }

    // RFC 9068 §2.2
    public Task<string> SignAccessToken(Grant grant, IReadOnlyList<string> scopes, JsonObject claims)
    {
        (claims["client_id"], claims["jti"], claims["scope"]) = (grant.ClientId, Secrets.NewId(), string.Join(' ', scopes));
        claims[GrantClaim] = Ids.Join(grant.OwnerId(), grant.Id);
        return jwts.Sign(Jwts.AccessToken, grant.ClientId, settings.Lifetimes.AccessToken, claims);
    }

    private static JsonObject AccessClaims(Standing standing) =>
        new() { ["sub"] = standing.Subject, ["role"] = standing.Role, ["permissionStatus"] = standing.Status?.Name() };

    private static JsonObject WithSession(JsonObject claims, Grant grant)
    {
        (claims["sid"], claims["auth_time"], claims["amr"]) = (grant.SessionId, grant.AuthTime.ToUnixTimeSeconds(), grant.Amr.ToJsonArray());
        return claims;
    }

    private Task<string> SignIdToken(Grant grant, Standing standing, IReadOnlyList<string> scopes)
    {
        var claims = WithSession(UserClaims(standing, scopes), grant)
            .With("nonce", grant.Nonce)
            .With(UserClaim, standing.Subject == standing.User.Id ? null : standing.User.Id);
        return jwts.Sign(Jwts.IdToken, grant.ClientId, settings.Lifetimes.AccessToken, claims);
    }
}
