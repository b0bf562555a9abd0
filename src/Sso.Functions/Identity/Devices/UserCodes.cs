using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;

namespace Sso.Functions.Identity.Devices;

/// <summary>Eight consonants, which spell nothing and are easy to type (RFC 8628 §6.1).</summary>
public static class UserCodes
{
    /// <summary>The code of a refusal that is about what was typed.</summary>
    public const string Wrong = "INVALID_USER_CODE";

    private const string Alphabet = "BCDFGHJKLMNPQRSTVWXZ";
    private const int Length = 8;

    /// <summary>It follows one way from the device code, so that both lead to one row and neither is stored.</summary>
    public static string Of(string deviceCode)
    {
        var number = BinaryPrimitives.ReadUInt64BigEndian(Base64Url.DecodeFromChars(Secrets.Mac(deviceCode, "user code")));
        var letters = new char[Length];
        for (var index = 0; index < Length; index++)
        {
            (number, var digit) = Math.DivRem(number, (ulong)Alphabet.Length);
            letters[index] = Alphabet[(int)digit];
        }

        return WithDash(new string(letters));
    }

    /// <summary>As it is shown, whatever case, spaces or dashes were typed. Null if it cannot be a code.</summary>
    public static string? TryNormalize(string typed) =>
        string.Concat(typed.Clip(100).Normalized(NormalizationForm.FormKC).Where(char.IsLetterOrDigit)).ToUpperInvariant() is { Length: Length } letters
        && letters.All(Alphabet.Contains)
            ? WithDash(letters)
            : null;

    private static string WithDash(string letters) => letters.Insert(Length / 2, "-");
}
