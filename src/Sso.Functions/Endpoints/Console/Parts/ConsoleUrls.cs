namespace Sso.Functions.Endpoints.Console;

internal static class ConsoleUrls
{
    public static string ConsoleUrl(this App app, string? page = null) => Of("apps", app.Id, page);

    public static string ConsoleUrl(this User user, string? page = null) => Of("users", user.Id, page);

    /// <summary>A page about this user's access to this app.</summary>
    /// <param name="from"><c>app</c> to return to the app's page afterwards, and not the user's.</param>
    public static string ConsoleUrl(this Standing standing, string page, string? from) =>
        Url.With(standing.User.ConsoleUrl(page), ("app", standing.App.Id), ("from", from));

    private static string Of(string section, string id, string? page) => $"/console/{section}/{Uri.EscapeDataString(id)}{(page is null ? "" : $"/{page}")}";
}
