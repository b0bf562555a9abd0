using Sso.Local.Demo;

namespace Sso.Local;

internal static class Banner
{
    public static async Task<string> Compose(IServiceProvider services, string origin, DemoApps demos, string dataFolder)
    {
        var settings = services.GetRequiredService<SsoSettings>();
        var admin = settings.AdminEmails is [var first, ..]
            ? $"{await services.GetRequiredService<AdminLink>().Issue(first)}  ({first})"
            : null;
        (string Label, string? Value)[] lines =
        [
            ("Issuer", settings.Issuer),
            ("Listening on", origin == settings.Issuer ? null : origin),
            ("Admin sign-in", admin),
            (demos.Open.Name, $"{demos.Open.Origin}  ({demos.Open.Note})"),
            (demos.Guarded.Name, $"{demos.Guarded.Origin}  ({demos.Guarded.Note})"),
            ("Mailbox", settings.Mail.IsConfigured ? null : $"{origin}/dev/mail"),
            ("Data", dataFolder),
        ];
        var table = lines.Where(line => line.Value is not null).Select(line => $"  {line.Label,-15}{line.Value}");
        return string.Join(Environment.NewLine, [$"{settings.Brand.Name} is running.", "", .. table, "", "Press Ctrl-C to stop."]);
    }
}
