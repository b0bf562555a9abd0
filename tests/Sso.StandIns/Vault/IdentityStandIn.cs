using System.Collections.Concurrent;
using System.Globalization;
using Azure.Core;

namespace Sso.StandIns.Vault;

/// <summary>A managed identity: a credential for this process, and for another the token endpoint that Azure Functions provides.</summary>
public sealed class IdentityStandIn : TokenCredential
{
    internal string Header { get; } = Guid.NewGuid().ToString();

    public string Token { get; } = Guid.NewGuid().ToString();

    /// <summary>The scope or resource of each request for a token.</summary>
    public ConcurrentQueue<string> Audiences { get; } = new();

    public override AccessToken GetToken(TokenRequestContext requestContext, CancellationToken cancellationToken)
    {
        Audiences.Enqueue(requestContext.Scopes.Single());
        return new AccessToken(Token, DateTimeOffset.UtcNow.AddDays(1));
    }

    public override ValueTask<AccessToken> GetTokenAsync(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
        new(GetToken(requestContext, cancellationToken));

    internal Task Answer(HttpContext http)
    {
        if (http.Request.Headers["X-IDENTITY-HEADER"] != Header)
        {
            return Results.Unauthorized().ExecuteAsync(http);
        }

        var resource = http.Request.Query["resource"].ToString();
        Audiences.Enqueue(resource);
        var expiry = DateTimeOffset.UtcNow.AddDays(1).ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        return http.Response.WriteAsJsonAsync(new { access_token = Token, expires_on = expiry, resource, token_type = "Bearer" });
    }
}
