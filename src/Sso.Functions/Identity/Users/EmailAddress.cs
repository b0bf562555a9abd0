using System.Globalization;
using System.Text.RegularExpressions;

namespace Sso.Functions.Identity.Users;

/// <summary>Gives each address one spelling: trimmed, in small letters, with an ASCII domain. Mail goes to that spelling.</summary>
public static partial class EmailAddress
{
    public static string Normalize(string? text) =>
        TryNormalize(text) ?? throw Refusal.Invalid("Enter a mail address such as name@example.com.", "INVALID_EMAIL");

    public static string? TryNormalize(string? text) =>
        text is { Length: <= 320 } && text.Trim().Split('@') is [{ Length: <= 64 } local, var rest] && LocalPart().IsMatch(local)
        && TryNormalizeDomain(rest) is { } domain && local.Length + domain.Length < 254
            ? $"{local.ToLowerInvariant()}@{domain}"
            : null;

    public static string? TryNormalizeDomain(string text)
    {
        try
        {
            var domain = new IdnMapping().GetAscii(text).ToLowerInvariant();
            return Domain().IsMatch(domain) ? domain : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    public static string LocalPartOf(string address) => address[..address.IndexOf('@')];

    public static string DomainOf(string address) => address[(address.IndexOf('@') + 1)..];

    // RFC 5322's dot-atom without %, ! and =?, by which some relays would deliver to another domain than the one we checked.
    [GeneratedRegex(@"^(?!.*=\?)[a-zA-Z0-9#$&'*+/=?^_`{|}~-]+(\.[a-zA-Z0-9#$&'*+/=?^_`{|}~-]+)*\z")]
    private static partial Regex LocalPart();

    [GeneratedRegex(@"^[a-z0-9-]+(\.[a-z0-9-]+)+\z")]
    private static partial Regex Domain();
}
