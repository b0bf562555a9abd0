using System.Net;
using Sso.Local.Pages;

namespace Sso.Local.Mail;

internal static class MailboxRoutes
{
    public static void MapMailbox(this WebApplication app, Mailbox mailbox)
    {
        Map("/dev/mail", to => new LocalPage(new MailboxPage { To = to, Mails = [.. mailbox.Read(to).Take(MailboxPage.MostShown)] }));
        Map("/dev/mail.json", to => Results.Json(mailbox.Read(to)));

        void Map(string path, Func<string?, IResult> answer) => app.MapGet(path, http =>
        {
            http.Response.Headers.CacheControl = "no-store";
            var to = http.Request.Query["to"].ToString() is { Length: > 0 } address ? address : null;
            return (IsLocal(http.Request.Host.Host) ? answer(to) : Results.NotFound()).ExecuteAsync(http);
        }).WithOrder(-1);
    }

    // The mail signs anyone in, so it is kept from tunnels and from sites whose names are pointed at this machine.
    private static bool IsLocal(string host) =>
        $".{host}".EndsWith(".localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
