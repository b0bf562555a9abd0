using MailKit.Security;
using Sso.Functions.Platform;
using Sso.Functions.Platform.Mail;
using Sso.StandIns;
using Sso.StandIns.Mail;

namespace Sso.Tests.Deployment;

public sealed class SmtpTests : IAsyncDisposable
{
    private const string From = "Zoë's Sign-On <sso@example.com>";
    private static readonly OutgoingMail Greeting = new("ann@example.com", "Grüße, Ann", "Héllo\n.\nAnn\n", "<p>Héllo</p>");

    private readonly LoopbackSmtp server = new();

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task A_mail_arrives_in_text_and_html()
    {
        await Send(Greeting);

        var message = Assert.Single(server.To("ann@example.com"));
        Assert.Equal(("Zoë's Sign-On", "sso@example.com"), (message.From[0].Name, message.From.Mailboxes.Single().Address));
        Assert.Equal(
            (Greeting.Subject, Greeting.Text, Greeting.Html),
            (message.Subject, message.TextBody?.ReplaceLineEndings("\n"), message.HtmlBody?.Trim()));
        Assert.Equal("auto-generated", message.Headers["Auto-Submitted"]);
    }

    [Theory]
    [InlineData("o'hara@example.com")]
    [InlineData("a#b@example.com")]
    [InlineData("a/b@example.com")]
    [InlineData("a?b@example.com")]
    [InlineData("a+tag@example.com")]
    public async Task An_unusual_address_is_delivered_to_as_it_is(string address)
    {
        await Send(Greeting with { To = address });

        Assert.Equal(address, Assert.Single(server.To(address)).To.Mailboxes.Single().Address);
    }

    [Fact]
    public async Task Text_cannot_become_a_header_or_a_recipient()
    {
        await Send(Greeting with { Subject = "Hello\r\nBcc: eve@example.com" });
        await Assert.ThrowsAsync<UnavailableException>(() => Send(Greeting with { To = "ann@example.com>\r\nRCPT TO:<eve@example.com" }));

        Assert.Empty(Assert.Single(server.Received).Message.Bcc);
    }

    [Fact]
    public async Task A_wrong_password_is_an_outage_that_does_not_show_it()
    {
        var failure = await Assert.ThrowsAsync<UnavailableException>(() => Send(Greeting, server.Url.Replace("p%40ss", "mistyped")));

        Assert.DoesNotContain("mistyped", failure.ToString());
        Assert.Empty(server.Received);
    }

    [Fact]
    public async Task A_server_that_hangs_is_given_up_on()
    {
        server.Delay = Timeout.InfiniteTimeSpan;

        await Assert.ThrowsAsync<UnavailableException>(() => Send(Greeting).WaitAsync(TestRun.Patience));
    }

    [Fact]
    public async Task A_server_with_an_untrusted_certificate_gets_no_mail()
    {
        await using var impostor = new LoopbackSmtp(LoopbackCertificate.Create());

        var failure = await Assert.ThrowsAsync<UnavailableException>(() => Send(Greeting, impostor.Url));

        Assert.IsType<SslHandshakeException>(failure.InnerException);
    }

    [Theory]
    [InlineData("smtp://mail.example:587", SecureSocketOptions.StartTls)]
    [InlineData("smtp://localhost.example:25", SecureSocketOptions.StartTls)]
    [InlineData("smtps://mail.example", SecureSocketOptions.SslOnConnect)]
    [InlineData("smtp://localhost:1025", SecureSocketOptions.None)]
    public void Only_loopback_goes_without_tls(string url, SecureSocketOptions security) =>
        Assert.Equal(security, new SmtpSender(new Uri(url), From).Security);

    private Task Send(OutgoingMail mail, string? url = null) => new SmtpSender(new Uri(url ?? server.Url), From).Send(mail);
}
