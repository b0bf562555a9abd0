using System.Text;

namespace Sso.Functions.Platform;

public static class UnicodeText
{
    /// <summary>The normal form, or the text as it is when it holds a code point that has none.</summary>
    public static string Normalized(this string text, NormalizationForm form = NormalizationForm.FormC)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    /// <summary>At most <paramref name="length"/> characters, never ending in half a surrogate pair.</summary>
    public static string Clip(this string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];
}
