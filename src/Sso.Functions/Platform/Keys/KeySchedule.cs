namespace Sso.Functions.Platform.Keys;

/// <summary>An enabled version of the vault's key.</summary>
/// <param name="Since">When it was made, or its activation date if that is later.</param>
internal sealed record KeyVersion(string Id, DateTimeOffset Since, DateTimeOffset? ExpiresAt);

/// <summary>
/// Which version signs and which are published. It follows from the vault's dates alone,
/// so that all instances agree without sharing any state.
/// </summary>
internal sealed record KeySchedule(string Signing, IReadOnlyList<string> Published)
{
    /// <summary>By then every instance has seen a new version, and every client's cached set has been replaced.</summary>
    private static readonly TimeSpan Notice = 2 * KeySet.CacheLifetime;

    /// <param name="retention">How long after its last signature a version may still be presented.</param>
    /// <returns>Null when no version can sign.</returns>
    public static KeySchedule? At(DateTimeOffset now, IEnumerable<KeyVersion> enabled, TimeSpan retention)
    {
        var versions = enabled.OrderBy(version => version.Since).ThenBy(version => version.Id, StringComparer.Ordinal).ToList();
        var unexpired = versions.Where(version => !(version.ExpiresAt <= now)).ToList();
        // With nothing older to fall back on, as on the first day or after a leak, a new version signs at once.
        if ((unexpired.LastOrDefault(version => version.Since + Notice <= now) ?? unexpired.FirstOrDefault()) is not { } signing)
        {
            return null;
        }

        var published = versions.Where((version, index) =>
            version == signing || index == versions.Count - 1 || now < versions[index + 1].Since + Notice + retention);
        return new KeySchedule(signing.Id, [.. published.Select(version => version.Id).Reverse()]);
    }
}
