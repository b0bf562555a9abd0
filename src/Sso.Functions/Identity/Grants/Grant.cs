namespace Sso.Functions.Identity.Grants;

/// <summary>
/// One authorization: its code, then its family of refresh tokens. Every access token names its grant, and dies with it.
/// </summary>
public sealed class Grant : Document
{
    public required string Id { get; set; }

    /// <summary>Null for a machine's grant.</summary>
    public string? UserId { get; set; }
    public required string ClientId { get; set; }
    public required List<string> Scopes { get; set; }
    public string SessionId { get; set; } = "";
    public DateTimeOffset AuthTime { get; set; }
    public string Method { get; set; } = "";
    public List<string> Amr { get; set; } = [];
    public required string AppEpoch { get; set; }
    public int UserEpoch { get; set; }
    public int PermissionEpoch { get; set; }

    public string? CodeHash { get; set; }

    /// <summary>As the authorization request sent it, if it did.</summary>
    public string? RedirectUri { get; set; }
    public string? CodeChallenge { get; set; }
    public string? Nonce { get; set; }
    public bool IsExchanged { get; set; }

    public RefreshFamily? Refresh { get; set; }
    public DateTimeOffset LastUsedAt { get; set; }
    public DateTimeOffset ExpiresAt { get; set; }
    public bool Ended { get; set; }

    /// <summary>Whose partition the grant lives in.</summary>
    public string OwnerId() => UserId ?? ClientId;

    public override DateTimeOffset? SweepAt() => ExpiresAt;

    // RFC 6749 §4.1.3
    public void RequireIssuedTo(App app, string? redirectUri)
    {
        if (ClientId != app.Id || (RedirectUri is not null && RedirectUri != redirectUri))
        {
            throw OAuthError.InvalidGrant("The code was issued to another app, or for another redirect_uri.");
        }
    }

    // RFC 7636 §4.6. A verifier without a challenge is a downgrade (RFC 9700 §2.1.1).
    public void RequireVerifier(string? verifier)
    {
        if (verifier is null ? CodeChallenge is not null : !Secrets.Matches(verifier, CodeChallenge))
        {
            throw OAuthError.InvalidGrant("The code_verifier does not match the code_challenge.");
        }
    }
}
