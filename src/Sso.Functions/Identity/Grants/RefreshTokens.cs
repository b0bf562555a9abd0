using System.Globalization;

namespace Sso.Functions.Identity.Grants;

/// <summary>A refresh token that we issued, which may have been spent since.</summary>
public sealed record PresentedRefreshToken(Grant Grant, User? User, RefreshSecret Secret);

/// <summary>Rotating refresh tokens (RFC 9700 §4.14.2).</summary>
[Singleton]
public sealed class RefreshTokens(GrantStore grants, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    private static readonly TimeSpan RaceWindow = TimeSpan.FromSeconds(10);

    /// <summary>Marks a grant as exchanged for tokens, for the caller to store.</summary>
    /// <returns>Its first refresh token, if the app takes them.</returns>
    public string? Begin(Grant grant, App app)
    {
        var now = time.GetUtcNow();
        (grant.IsExchanged, grant.Nonce, grant.LastUsedAt, grant.ExpiresAt) = (true, null, now, now + settings.Lifetimes.AccessToken);
        if (!app.GrantTypes.Contains(GrantType.Refresh))
        {
            return null;
        }

        (grant.Refresh, var first) = RefreshFamily.Start();
        grant.ExpiresAt = now + settings.Lifetimes.RefreshToken;
        return Format(grant, first);
    }

    /// <param name="toRotate">True when the caller goes on to <see cref="Spend"/> it for an app whose tokens rotate.</param>
    public async Task<PresentedRefreshToken?> Find(string token, bool toRotate = false)
    {
        if (Ids.Split(token, 4) is not [var userId, var grantId, var generation, var value, var tag]
            || !int.TryParse(generation, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        var secret = new RefreshSecret(number, value);
        var (grant, user) = await grants.FindWithUser(userId, grantId, toRotate ? known => known.Refresh?.IsCurrent(secret) == true : null);
        // The tag's key is stored, so the live token must also match a hash whose secret is not.
        return grant?.Refresh is { } family && Secrets.AreEqual(tag, family.TagOf(secret))
            && (number < family.Generation || family.IsCurrent(secret)) && time.GetUtcNow() < grant.ExpiresAt
                ? new PresentedRefreshToken(grant, user, secret)
                : null;
    }

    /// <returns>The token to use next time.</returns>
    public async Task<string> Spend(PresentedRefreshToken token, App app, Caller caller)
    {
        var (successor, isTheft) = await grants.Change(token.Grant, grant => Use(grant, token.Secret, app));
        if (isTheft)
        {
            await audit.Record(AuditAction.TokenReplayed, app.Id, caller, token.Grant.UserId, app.Id, "refresh token");
        }

        return successor is null ? throw OAuthError.InvalidGrant("The refresh token was already used, or was revoked.") : Format(token.Grant, successor);
    }

    private static string Format(Grant grant, RefreshSecret secret) =>
        Ids.Join(grant.OwnerId(), grant.Id, secret.Generation.ToString(CultureInfo.InvariantCulture), secret.Value, grant.Refresh!.TagOf(secret));

    private (RefreshSecret? Successor, bool IsTheft) Use(Grant grant, RefreshSecret secret, App app)
    {
        var (now, family) = (time.GetUtcNow(), grant.Refresh!);
        if (grant.Ended)
        {
            return (null, false);
        }

        if (family.IsCurrent(secret))
        {
            var isReusable = app.Has(LegacySwitch.ReusableRefreshToken);
            if (!isReusable || now - grant.LastUsedAt > RaceWindow)
            {
                (grant.LastUsedAt, grant.ExpiresAt) = (now, now + settings.Lifetimes.RefreshToken);
            }

            return (isReusable ? secret : family.Rotate(secret, now), false);
        }

        var age = family.AgeOfSpending(secret, now);
        if (app.RefreshGraceSeconds > 0 && age <= TimeSpan.FromSeconds(app.RefreshGraceSeconds))
        {
            return (family.SuccessorOf(secret), false);
        }

        // Two tabs or two servers refreshing together is a race. Any later, someone has a copy.
        grant.Ended = !(age <= RaceWindow);
        return (null, grant.Ended);
    }
}
