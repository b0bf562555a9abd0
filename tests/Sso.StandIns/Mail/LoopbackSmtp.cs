using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MimeKit;
using SmtpServer;
using SmtpServer.Authentication;
using SmtpServer.ComponentModel;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace Sso.StandIns.Mail;

/// <param name="Recipient">As given in the envelope, which is what a server delivers by.</param>
public sealed record ReceivedMail(string Recipient, MimeMessage Message);

/// <summary>A real SMTP server that demands a password and keeps what it accepts.</summary>
public sealed class LoopbackSmtp : IMessageStore, IUserAuthenticator, IAsyncDisposable
{
    private const string User = "sso@example.com";

    private readonly CancellationTokenSource stopping = new();
    private readonly Task running;

    /// <param name="certificate">With one, the server speaks TLS from the first byte.</param>
    public LoopbackSmtp(X509Certificate2? certificate = null)
    {
        var endpoint = FreeEndpoint();
        Url = $"{(certificate is null ? "smtp" : "smtps")}://{Uri.EscapeDataString(User)}:{Uri.EscapeDataString(Password)}@{endpoint}";
        var options = new SmtpServerOptionsBuilder().ServerName("localhost").Endpoint(listener =>
        {
            listener.Endpoint(endpoint).AuthenticationRequired().AllowUnsecureAuthentication();
            if (certificate is not null)
            {
                listener.IsSecure(true).Certificate(certificate);
            }
        });
        var services = new ServiceProvider();
        services.Add((IMessageStore)this);
        services.Add((IUserAuthenticator)this);
        running = new SmtpServer.SmtpServer(options.Build(), services).StartAsync(stopping.Token);
    }

    /// <summary>For <c>Sso__Mail__SmtpUrl</c>.</summary>
    public string Url { get; }

    /// <summary>Full of characters that a URL must escape.</summary>
    public string Password { get; } = $"p@ss:w/rd#%{Guid.NewGuid():N}";

    public ConcurrentQueue<ReceivedMail> Received { get; } = new();

    /// <summary>While set, each mail is refused once it has been read.</summary>
    public bool Refuses { get; set; }

    /// <summary>Waited before each mail is answered. <see cref="Timeout.InfiniteTimeSpan"/> makes the server hang.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<MimeMessage> To(string address) => [.. Received.Where(mail => mail.Recipient == address).Select(mail => mail.Message)];

    public async Task<SmtpResponse> SaveAsync(
        ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer, CancellationToken cancellationToken)
    {
        await Task.Delay(Delay, cancellationToken);
        if (Refuses)
        {
            return new SmtpResponse(SmtpReplyCode.Aborted, "Try again later");
        }

        var message = await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken);
        Received.Enqueue(new ReceivedMail($"{transaction.To.Single().User}@{transaction.To.Single().Host}", message));
        return SmtpResponse.Ok;
    }

    public Task<bool> AuthenticateAsync(ISessionContext context, string user, string password, CancellationToken cancellationToken) =>
        Task.FromResult(user == User && password == Password);

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static IPEndPoint FreeEndpoint()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return (IPEndPoint)probe.LocalEndpoint;
    }
}
