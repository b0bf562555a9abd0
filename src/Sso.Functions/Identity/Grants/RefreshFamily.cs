using System.Globalization;

namespace Sso.Functions.Identity.Grants;

/// <summary>
/// A chain of refresh tokens in constant space. Each token's secret is an HMAC of the one before, so any instance can
/// repeat a successor, and each carries a tag that tells a spent token of this family from a made-up one.
/// </summary>
public sealed class RefreshFamily
{
    public required string Salt { get; set; }
    public required string CurrentHash { get; set; }
    public int Generation { get; set; }

    /// <summary>When the latest generations were spent, in Unix milliseconds, oldest first.</summary>
    public List<long> SpentAt { get; set; } = [];

    public static (RefreshFamily Family, RefreshSecret First) Start()
    {
        var first = new RefreshSecret(0, Secrets.New());
        return (new RefreshFamily { Salt = Secrets.New(), CurrentHash = Secrets.Hash(first.Value) }, first);
    }

    public string TagOf(RefreshSecret secret) =>
        Secrets.Mac(Salt, string.Create(CultureInfo.InvariantCulture, $"tag.{secret.Generation}.{secret.Value}"))[..16];

    public RefreshSecret SuccessorOf(RefreshSecret secret) => new(secret.Generation + 1, Secrets.Mac(Salt, $"next.{secret.Value}"));

    public bool IsCurrent(RefreshSecret secret) => secret.Generation == Generation && Secrets.Matches(secret.Value, CurrentHash);

    /// <summary>How long ago a spent token was spent; null if that is too long ago to remember.</summary>
    public TimeSpan? AgeOfSpending(RefreshSecret secret, DateTimeOffset now) =>
        Generation - secret.Generation is > 0 and var back && back <= SpentAt.Count
            ? TimeSpan.FromMilliseconds(now.ToUnixTimeMilliseconds() - SpentAt[^back])
            : null;

    public RefreshSecret Rotate(RefreshSecret current, DateTimeOffset now)
    {
        var successor = SuccessorOf(current);
        (Generation, CurrentHash) = (successor.Generation, Secrets.Hash(successor.Value));
        var longestGrace = now.AddMinutes(-1).ToUnixTimeMilliseconds();
        SpentAt = [.. SpentAt.SkipWhile(time => time < longestGrace).TakeLast(15), now.ToUnixTimeMilliseconds()];
        return successor;
    }
}

public sealed record RefreshSecret(int Generation, string Value);
