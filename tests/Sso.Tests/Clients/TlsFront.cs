using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Sso.StandIns;

namespace Sso.Tests.Clients;

/// <summary>Ends TLS in front of a loopback port, as the platform does in front of the worker.</summary>
internal sealed class TlsFront : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly X509Certificate2 certificate = LoopbackCertificate.Create();

    public TlsFront() => listener.Start();

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>Until it is disposed.</summary>
    public void ForwardTo(int port) => Task.Run(async () =>
    {
        while (true)
        {
            _ = Forward(await listener.AcceptTcpClientAsync(), port);
        }
    });

    public void Dispose() => listener.Dispose();

    private async Task Forward(TcpClient browser, int port)
    {
        using var service = new TcpClient();
        await using var secure = new SslStream(browser.GetStream());
        try
        {
            await secure.AuthenticateAsServerAsync(certificate);
            await service.ConnectAsync(IPAddress.Loopback, port);
            await Task.WhenAny(secure.CopyToAsync(service.GetStream()), service.GetStream().CopyToAsync(secure));
        }
        catch (Exception e) when (e is IOException or AuthenticationException)
        {
            // Chromium drops its first connection to a certificate that it does not know.
        }
    }
}
