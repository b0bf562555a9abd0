using System.Net;

namespace Sso.Local.Mail;

internal static class MailboxRoutes
{
    public static void MapMailbox(this WebApplication app, Mailbox mailbox)
    {
        Map("/dev/mail.json", (_, to) => Task.FromResult(Results.Json(mailbox.Read(to))));

        void Map(string path, Func<HttpRequest, string?, Task<IResult>> answer) => app.MapGet(path, async http =>
        {
            http.Response.Headers.CacheControl = "no-store";
            var to = http.Request.Query["to"].ToString() is { Length: > 0 } address ? address : null;
            await (IsLocal(http.Request.Host.Host) ? await answer(http.Request, to) : Results.NotFound()).ExecuteAsync(http);
        }).WithOrder(-1);
    }

    // The mail signs anyone in, so it is kept from tunnels and from sites whose names are pointed at this machine.
    private static bool IsLocal(string host) =>
        $".{host}".EndsWith(".localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
