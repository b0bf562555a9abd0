namespace Sso.Functions.Endpoints.OAuth;

/// <summary>RFC 6749 §4.4. The token names no session, role or permission, so nothing takes it for a user's.</summary>
[Singleton]
public sealed class ClientCredentialsGrant(GrantStore grants, TokenIssuer issuer, SsoSettings settings, TimeProvider time)
{
    public async Task<IssuedTokens> Run(HttpRequest request, Parameters form, App app)
    {
        if (app.IsPublic())
        {
            throw OAuthError.Of("unauthorized_client", "This grant is only for apps with a secret.");
        }

        var now = time.GetUtcNow();
        var grant = new Grant
        {
            Id = Secrets.NewId(),
            ClientId = app.Id,
            Scopes = ScopesFor(app, form["scope"]),
            AppEpoch = AccessTokens.MachineEpochOf(app),
            IsExchanged = true,
            LastUsedAt = now,
            ExpiresAt = now + settings.Lifetimes.AccessToken,
        };
        var token = issuer.SignAccessToken(grant, grant.Scopes, new JsonObject { ["sub"] = app.Id, ["gty"] = GrantType.ClientCredentials });
        await Task.WhenAll(token, grants.Add(grant));
        return new IssuedTokens(await token, null, grant.Scopes);
    }

    // §3.3: what the app may not have is dropped. The OpenID scopes are about a user, and here there is none.
    private static List<string> ScopesFor(App app, string? requested)
    {
        var asked = (Scopes.Parse(requested) is [_, ..] named ? named : [.. app.AllowedScopes]).Except(Scopes.Standard).ToList();
        var granted = asked.FindAll(app.AllowedScopes.Contains);
        return granted.Count > 0 || asked.Count == 0 ? granted : throw OAuthError.InvalidScope("None of these scopes is among the app's allowed_scopes.");
    }
}
