using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Identity.Tokens;

/// <summary>The lone access token that a <see cref="LegacySwitch.TokenInUrl"/> app gets at sign-in.</summary>
[Singleton]
public sealed class UrlTokens(GrantStore grants, TokenIssuer issuer, SsoMetrics metrics)
{
    public async Task<string> Issue(Passage passage)
    {
        var grant = grants.NewFor(passage, Scopes.ForUser(passage.Standing.App, null));
        var tokens = issuer.Issue(grant, passage.Standing, grant.Scopes);
        await Task.WhenAll(tokens, grants.Add(grant));
        metrics.IssuedTokens(LegacySwitch.TokenInUrl);
        return (await tokens).AccessToken;
    }
}
