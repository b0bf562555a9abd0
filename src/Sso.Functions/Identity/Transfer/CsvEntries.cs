using System.Text.RegularExpressions;
using CsvHelper;
using static Sso.Functions.Identity.Transfer.EntryValues;

namespace Sso.Functions.Identity.Transfer;

/// <summary>Reads CSV: a user on each row, with at most one permission.</summary>
internal sealed partial class CsvEntries(CsvHeader header, Dictionary<Column, int> columns, AppSet apps)
{
    public static void Read(ReadOnlyMemory<byte> text, AppSet apps, ImportFile file)
    {
        var header = CsvHeader.Find(text);
        var rows = new CsvEntries(header, header.Columns(file.Report), apps);
        HashSet<long> broken = [];
        var options = CsvHeader.Options(header.Separator) with
        {
            AllowLineBreaksInQuotes = AreQuotesSound(text, header.Separator),
            OnMalformedRecord = record => _ = IsBroken(record) && broken.Add(record.LineNumber),
        };
        using var reader = CsvReader.Create(text, options);
        while (reader.Read())
        {
            var (line, cells) = ((int)reader.LineNumber, reader.FieldCount > CsvHeader.MostColumns ? null : reader.Current.ToArray());
            if (line > header.Line && (cells is null || !(cells.All(cell => Clean(cell) is null) || cells.SequenceEqual(header.Titles))))
            {
                file.Add(line, place => broken.Remove(line)
                    ? throw Refusal.Invalid("A quotation mark opens a cell here, but none closes it at its end.")
                    : new UserEntry(place, rows.UserOf(cells ?? throw Refusal.Invalid("This row has too many cells."))));
            }
        }
    }

    // Where they are not, each line is taken as a row, so that one open quote does not swallow the good rows below it.
    private static bool AreQuotesSound(ReadOnlyMemory<byte> text, char separator)
    {
        var isSound = true;
        using var reader = CsvReader.Create(text, CsvHeader.Options(separator) with { OnMalformedRecord = record => isSound &= !IsBroken(record) });
        while (isSound && reader.Read())
        {
        }

        return isSound;
    }

    private static bool IsBroken(CsvMalformedRecord record) => record.Reason != CsvMalformedReason.StrayQuote;

    // Drops the unseen characters that come with pasting, and the apostrophe that kept an exported cell from being a formula.
    private static string? Clean(string cell) => UserSheet.Undefused(cell).Trim().Trim('\uFEFF', '\u200B', '\u200E', '\u200F', '\u001A').Trim() switch
    {
        "" => null,
        ['\'', '=' or '+' or '-' or '@', ..] escaped => escaped[1..],
        var text => text,
    };

    private static bool IsVerified(string? text) => text?.ToLowerInvariant() switch
    {
        null or "true" or "yes" or "y" or "1" => true,
        "false" or "no" or "n" or "0" => false,
        _ => throw Refusal.Invalid($"email_verified must be true or false, not {Quoted(text)}."),
    };

    private static string IdOf(string text) => RoundedNumber().IsMatch(text)
        ? throw Refusal.Invalid($"A spreadsheet seems to have rounded the id to {Quoted(text)}. Format the column as text, and fill it again.")
        : UserId(text, "id");

    // One column serves for the account and for the permission, since no word means different things to the two.
    private static (UserStatus Account, PermissionStatus Access) StatusOf(string? text) => text?.ToLowerInvariant() switch
    {
        null or "active" or "enabled" or "approved" => (UserStatus.Active, PermissionStatus.Approved),
        "disabled" or "suspended" or "inactive" => (UserStatus.Disabled, PermissionStatus.Approved),
        "pending" => (UserStatus.Active, PermissionStatus.Pending),
        "revoked" or "denied" => (UserStatus.Active, PermissionStatus.Revoked),
        _ => throw Refusal.Invalid($"status must be active or disabled, or with an app approved, pending or revoked, not {Quoted(text)}."),
    };

    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?E\+[0-9]+\z")]
    private static partial Regex RoundedNumber();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    private User UserOf(string[] cells)
    {
        if (cells.Length < header.Width || cells.Skip(header.Titles.Length).Any(cell => Clean(cell) is not null))
        {
            throw Refusal.Invalid($"The header has {header.Width} cells, but this row has {cells.Length}."
                + (cells.Length > header.Width ? " Put quotation marks around a value that holds the separator, as Argon2 hashes do." : ""));
        }

        var (account, access) = StatusOf(Cell(Column.Status));
        var user = new User
        {
            Email = Address(Cell(Column.Email)),
            Id = Cell(Column.Id) is { } id ? IdOf(id) : "",
            EmailVerified = IsVerified(Cell(Column.EmailVerified)),
            Name = User.NormalizeName(Spaces().Replace(Cell(Column.Name) ?? $"{Cell(Column.FirstName)} {Cell(Column.LastName)}", " ")) ?? "",
            PasswordHash = Hash(Cell(Column.PasswordHash), "password_hash"),
            Status = account,
        };
        var role = Cell(Column.Role) is { } named && !named.Equals(Permission.NoRole, StringComparison.OrdinalIgnoreCase) ? named : null;
        if (Cell(Column.App) is not { } appName)
        {
            return role is null && access == PermissionStatus.Approved
                ? user
                : throw Refusal.Invalid("A role, and the statuses pending and revoked, belong to an app. Name it in the column app.");
        }

        if (role is null && Cell(Column.Role) is not null && access == PermissionStatus.Approved)
        {
            throw Refusal.Invalid("The role none gives no access. Name a role, or set the status to pending or revoked.");
        }

        var app = FindApp(appName);
        user.Permissions[app.Id] = new Permission { Status = access, Role = role is null ? Permission.NoRole : RoleIn(app, role) };
        return user;

        string? Cell(Column column) => columns.TryGetValue(column, out var index) ? Clean(cells[index]) : null;
    }

    private App FindApp(string text) =>
        apps.Find(text) ?? apps.Items.Where(app => app.Name.Equals(text, StringComparison.OrdinalIgnoreCase)).ToList() switch
        {
            [var only] => only,
            [] => throw Refusal.Invalid($"No app has the name or client id {Quoted(text)}. Register it first."),
            _ => throw Refusal.Invalid($"Several apps are called {Quoted(text)}. Give the client id instead."),
        };
}
