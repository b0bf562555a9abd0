namespace Sso.Functions.Endpoints.OAuth;

/// <summary>RFC 6749 §6.</summary>
[Singleton]
public sealed class RefreshGrant(RefreshTokens refreshTokens, Gate gate, TokenIssuer issuer, RequestLimits limits)
{
    public async Task<IssuedTokens> Run(HttpRequest request, Parameters form, App app)
    {
        var presented = await refreshTokens.Find(form.Required("refresh_token"), toRotate: !app.Has(LegacySwitch.ReusableRefreshToken));
        if (presented is not { Grant: var grant } || grant.ClientId != app.Id)
        {
            throw OAuthError.InvalidGrant("The refresh token is unknown, has expired, or was issued to another app.");
        }

        limits.CountProven(request, Limit.TokenPerUser, $"{app.Id} {grant.UserId}");
        if (gate.Recheck(grant, presented.User, app) is not { MayHaveTokens: true, Status: not PermissionStatus.Revoked } standing)
        {
            throw OAuthError.InvalidGrant("The refresh token was revoked, or the user has signed out or lost access.");
        }

        // As at authorization, scopes that the app cannot have are dropped, so that it may repeat what it first asked for.
        var scopes = Scopes.Allowed(app, form["scope"] is { } narrower ? Scopes.Parse(narrower) : grant.Scopes);
        if (!scopes.All(grant.Scopes.Contains))
        {
            throw OAuthError.InvalidScope("A refresh cannot add scopes.");
        }

        var tokens = await issuer.Issue(grant, standing, scopes);
        return tokens with { RefreshToken = await refreshTokens.Spend(presented, app, request.Caller()) };
    }
}
