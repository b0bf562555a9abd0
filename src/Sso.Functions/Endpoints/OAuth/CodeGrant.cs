namespace Sso.Functions.Endpoints.OAuth;

/// <summary>RFC 6749 §4.1.3.</summary>
[Singleton]
public sealed class CodeGrant(Codes codes, Gate gate, TokenIssuer issuer, RequestLimits limits)
{
    public async Task<IssuedTokens> Run(HttpRequest request, Parameters form, App app)
    {
        var (grant, user) = await codes.Find(form.Required("code")) ?? throw OAuthError.InvalidGrant("The code is unknown or has expired.");
        grant.RequireIssuedTo(app, form["redirect_uri"]);
        grant.RequireVerifier(form["code_verifier"]);
        limits.CountProven(request, Limit.TokenPerUser, $"{app.Id} {grant.UserId}");
        if (gate.Recheck(grant, user, app) is not { MayHaveTokens: true } standing)
        {
            throw OAuthError.InvalidGrant("The code was already used, or the user has signed out or lost access.");
        }

        var tokens = await issuer.Issue(grant, standing, grant.Scopes);
        return tokens with { RefreshToken = await codes.Spend(grant, app, request.Caller()) };
    }
}
