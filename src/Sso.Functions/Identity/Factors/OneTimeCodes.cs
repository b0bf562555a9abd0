using System.Security.Cryptography;
using System.Text;
using OtpNet;

namespace Sso.Functions.Identity.Factors;

/// <summary>What authenticator codes and recovery codes look like, and how they are made.</summary>
public static class OneTimeCodes
{
    /// <summary>The code of a refusal that is about what was typed.</summary>
    public const string Wrong = "INVALID_TOTP";

    // 80 bits each, so a fast hash is enough to store them. No i, l or o, which are read as 1 and 0.
    private const string RecoveryAlphabet = "0123456789abcdefghjkmnpqrstvwxyz";
    private const int RecoveryLength = 16, RecoveryCount = 10, SecretSize = 20;

    /// <summary>In Base32, as apps take it.</summary>
    public static string NewSecret() => Base32Encoding.ToString(RandomNumberGenerator.GetBytes(SecretSize));

    public static byte[]? ParseSecret(string? text) =>
        text is { Length: SecretSize * 8 / 5 } && text.All(c => c is (>= 'A' and <= 'Z') or (>= '2' and <= '7')) ? Base32Encoding.ToBytes(text) : null;

    public static List<string> NewRecoveryCodes() =>
        [.. Enumerable.Range(0, RecoveryCount).Select(_ => InGroups(RandomNumberGenerator.GetString(RecoveryAlphabet, RecoveryLength), '-'))];

    public static string InGroups(string text, char separator) => string.Join(separator, text.Chunk(4).Select(group => new string(group)));

    /// <summary>Drops what pasting and keyboards add: spaces, dashes, capitals, full-width forms and other scripts' digits.</summary>
    public static string Normalize(string? typed) => string.Concat(
        (typed ?? "").Clip(100).Normalized(NormalizationForm.FormKC).ToLowerInvariant().Where(char.IsLetterOrDigit).Select(c => c switch
        {
            'o' => '0',
            'i' or 'l' => '1',
            _ => char.IsDigit(c) ? (char)('0' + char.GetNumericValue(c)) : c,
        }));

    public static bool IsAppCode(string code) => code.Length == 6 && code.All(char.IsAsciiDigit);

    public static bool IsRecoveryCode(string code) => code.Length == RecoveryLength;

    public static string HashRecoveryCode(string userId, string code) => Secrets.Hash($"{userId}\n{Normalize(code)}");

    /// <summary>The 30-second step that the code is of, allowing one either way for a phone's clock (RFC 6238 §5.2).</summary>
    public static long? StepOf(string code, byte[] secret, DateTimeOffset now) =>
        new Totp(secret).VerifyTotp(now.UtcDateTime, code, out var step, VerificationWindow.RfcSpecifiedNetworkDelay) ? step : null;
}
