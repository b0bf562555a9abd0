using System.Text;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;
using MimeKit.Utils;

namespace Sso.Functions.Platform.Mail;

/// <summary>Sends each mail on a connection of its own: sign-ins are too far apart for a server to keep one open.</summary>
public sealed class SmtpSender(Uri server, string from) : IMailSender
{
    private readonly MailboxAddress sender = MailboxAddress.Parse(from);

    /// <summary>Plain text is for loopback alone, where a certificate would name no one.</summary>
    public SecureSocketOptions Security => server switch
    {
        { Scheme: "smtps" } => SecureSocketOptions.SslOnConnect,
        { IsLoopback: true } => SecureSocketOptions.None,
        _ => SecureSocketOptions.StartTls,
    };

    private int Port => server.Port > 0 ? server.Port : server.Scheme == "smtps" ? 465 : 587;

    public async Task Send(OutgoingMail mail)
    {
        using var patience = new CancellationTokenSource(IMailSender.Patience);
        // As HttpClient does: fetching a revocation list can take longer than a sign-in may.
        using var client = new SmtpClient { CheckCertificateRevocation = false };
        try
        {
            using var message = Compose(mail);
            await client.ConnectAsync(server.IdnHost, Port, Security, patience.Token);
            if (server.UserInfo.Split(':', 2) is [var user, var password])
            {
                await client.AuthenticateAsync(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password), patience.Token);
            }

            var format = FormatOptions.Default.Clone();
            format.International = !Ascii.IsValid(mail.To) && client.Capabilities.HasFlag(SmtpCapabilities.UTF8);
            await client.SendAsync(format, message, patience.Token);
        }
        catch (Exception e)
        {
            // MailKit's failures have no common base: sockets, TLS, SASL, the protocol and address parsing each have their own.
            throw new UnavailableException("mail service", e);
        }

        // The mail is accepted by now. MailKit swallows a failed QUIT, so it cannot turn that into an error.
        await client.DisconnectAsync(quit: true, patience.Token);
    }

    private MimeMessage Compose(OutgoingMail mail)
    {
        var body = new BodyBuilder { TextBody = mail.Text, HtmlBody = mail.Html }.ToMessageBody();
        var message = new MimeMessage([sender], [new MailboxAddress(null, mail.To)], mail.Subject, body)
        {
            MessageId = MimeUtils.GenerateMessageId(sender.Domain),
        };
        message.Headers.Add(HeaderId.AutoSubmitted, "auto-generated"); // RFC 3834: no out-of-office replies.
        return message;
    }
}
