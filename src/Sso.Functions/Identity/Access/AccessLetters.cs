using System.Globalization;

namespace Sso.Functions.Identity.Access;

public static class AccessLetters
{
    public static Letter Requested(SsoSettings settings, User user, App app)
    {
        var address = user.VerifiedEmail() ?? (user.ShownEmail() is { } unproven ? $"{unproven}, unverified" : "no address");
        var url = $"{settings.Issuer}/console/requests?user={Uri.EscapeDataString(user.Id)}&app={Uri.EscapeDataString(app.Id)}";
        return new Letter(
            $"Access request for {app.Name}",
            [$"{user.Name} ({address}) asks to use {app.Name}."],
            new LetterLink("Review the request", url),
            Footnote: "Opening the link decides nothing.");
    }

    public static Letter Approved(App app, Permission permission) => new(
        $"Your access to {app.Name} was approved",
        [$"You can now use {app.Name}, with the role {permission.Role}.{Until(permission)}"],
        app.LaunchUrl() is { } url ? new LetterLink($"Open {app.Name}", url) : null);

    public static Letter Invited(App app, Permission permission, string address) => new(
        $"You are invited to {app.Name}",
        [$"You can now use {app.Name}, with the role {permission.Role}.{Until(permission)}", $"Sign in as {address}. You need no password."],
        app.LaunchUrl() is { } url ? new LetterLink($"Open {app.Name}", url) : null);

    public static Letter Denied(App app, string? reason) => new(
        $"Your request for {app.Name} was denied",
        [$"Your request to use {app.Name} was denied.", reason is null ? "If you think that is a mistake, ask whoever runs the app." : $"The reason given: {reason}"]);

    private static string Until(Permission permission) =>
        permission.ExpiresAt is { } end ? $" Your access ends on {end.UtcDateTime.ToString("d MMMM yyyy 'at' HH:mm", CultureInfo.InvariantCulture)} UTC." : "";
}
