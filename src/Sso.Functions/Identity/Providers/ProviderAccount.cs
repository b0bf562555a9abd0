using Sso.Functions.Platform.Providers;

namespace Sso.Functions.Identity.Providers;

/// <summary>Who has signed in at a provider, with the provider's text made fit to store and show.</summary>
public sealed record ProviderAccount(LinkedIdentity Identity, string? VouchedAddress, string? Name, string? Picture)
{
    public static ProviderAccount From(ProviderSettings provider, ProviderProfile profile)
    {
        // OpenID Connect Core §2. An id cannot be tidied, since two could then become one.
        if (profile.Subject.Length > 255 || profile.Subject.Any(char.IsControl))
        {
            throw new ProviderException("The user's id is too long, or holds a control character.");
        }

        var address = EmailAddress.TryNormalize(profile.Email);
        var name = string.Concat((profile.Name ?? "").Select(c => IsLayoutCharacter(c) ? ' ' : c)).Trim().Clip(100).TrimEnd();
        return new(
            new LinkedIdentity(provider.Name, profile.Subject, address, profile.LegacyId),
            profile.IsEmailVouchedFor && provider.TrustEmail ? address : null,
            name is "" ? null : name,
            profile.Picture is { } url && WebAddress.IsSecure(url) && url.StartsWith("https:", StringComparison.Ordinal)
                && url.All(c => c is > ' ' and <= '~' and not ('"' or '\'' or '<' or '>' or '\\')) ? url : null);
    }

    // Line breaks, and the marks that reverse the text that follows them.
    private static bool IsLayoutCharacter(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
