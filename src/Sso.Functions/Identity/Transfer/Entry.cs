namespace Sso.Functions.Identity.Transfer;

/// <summary>Where a record stands in its file.</summary>
/// <param name="Number">Counts records, from 1.</param>
/// <param name="SharesLine">True in JSON that is all on one line, where the line alone would help nobody.</param>
public readonly record struct Place(int Line, int Number, bool SharesLine = false);

/// <summary>One well-formed record of a file, whatever its format.</summary>
internal abstract record Entry(Place Place, string Subject);

/// <param name="ClearSecret">A secret that has yet to be hashed.</param>
internal sealed record AppEntry(Place Place, App App, string? ClearSecret = null) : Entry(Place, App.Name);

/// <param name="User">Its id and name are empty where the file gives none.</param>
internal sealed record UserEntry(Place Place, User User) : Entry(Place, User.ShownEmail() ?? User.Id);

internal sealed record PermissionEntry(Place Place, string UserId, string ClientId, Permission Permission) : Entry(Place, $"{UserId} in {ClientId}");

/// <summary>The values that every format has, checked in one way.</summary>
internal static class EntryValues
{
    public static string Quoted(string text) => $"\"{text.Clip(80)}\"";

    public static string Id(string? text, string field) =>
        text is not null && Ids.IsValid(text) ? text : throw Refusal.Invalid($"{field} must be {Ids.Rule}.");

    public static string UserId(string? text, string field) => Id(text, field) is var id && id.StartsWith("cli_", StringComparison.Ordinal)
        ? throw Refusal.Invalid($"{field} may not start with cli_, as apps' ids do.")
        : id;

    public static string Address(string? text) => EmailAddress.TryNormalize(text)
        ?? throw Refusal.Invalid(text is null ? "The mail address is missing." : $"{Quoted(text)} is not a mail address such as name@example.com.");

    // The value is not repeated, since it may be a password in clear.
    public static string? Hash(string? text, string field) => text is null || PasswordHasher.IsSupported(text)
        ? text
        : throw Refusal.Invalid($"{field} has an unknown format or too high a cost. It must be {PasswordHasher.SupportedRule}.");

    /// <summary>Another system's rules for names may be looser, which is no reason to lose a user.</summary>
    public static string Name(string? text) => string.Concat((text ?? "").Trim().Clip(100).Select(c => char.IsControl(c) ? ' ' : c)).Trim();

    public static string Role(string text) =>
        AppFields.AsWord(text) ?? throw Refusal.Invalid($"The role {Quoted(text)} must be a word of up to 64 ASCII characters.");

    public static string RoleIn(App app, string text) =>
        app.Roles.Find(role => role == text) ?? app.Roles.Find(role => role.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw Refusal.Invalid(UnknownRole(app, text));

    public static string UnknownRole(App app, string role) => $"{app.Name} has no role {Quoted(role)}. Its roles are {string.Join(", ", app.Roles)}.";
}
