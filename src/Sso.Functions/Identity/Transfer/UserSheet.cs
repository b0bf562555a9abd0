using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;

namespace Sso.Functions.Identity.Transfer;

/// <summary>The list of users for a spreadsheet. It holds no credential, and no cell that would run as a formula.</summary>
internal static partial class UserSheet
{
    // Without the mark, Excel reads UTF-8 as the machine's code page.
    private static readonly CsvWriterOptions Options = new() { Injection = CsvInjection.Escape, WriteByteOrderMark = true };

    public static async Task Write(Stream content, IAsyncEnumerable<User> users)
    {
        using var csv = CsvWriter.Create(content, Options, leaveOpen: true);
        csv.WriteRecord("id", "email", "name", "status", "email_verified", "created_at", "last_login_at", "login_methods");
        await foreach (var user in users)
        {
            csv.WriteRecord(
                Defused(user.Id), user.Email ?? "", Defused(user.Name), user.IsActive() ? "active" : "disabled", user.EmailVerified ? "true" : "false",
                TextOf(user.CreatedAt), TextOf(user.LastSignInAt), string.Join(' ', user.SignInMethods()));
        }
    }

    /// <summary>Undoes what keeps a part of a cell from being a formula.</summary>
    public static string Undefused(string text) => DefusedStart().Replace(text, "");

    // Where lists are separated by semicolons, Excel starts a new cell at each one.
    private static string Defused(string text) => FormulaStart().Replace(text, "'");

    [GeneratedRegex(@"(?<=;[\s""]*)(?=[=+@-])")]
    private static partial Regex FormulaStart();

    [GeneratedRegex(@"(?<=;[\s""]*)'(?=[=+@-])")]
    private static partial Regex DefusedStart();

    private static string TextOf(DateTimeOffset? time) => time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture) ?? "";
}
