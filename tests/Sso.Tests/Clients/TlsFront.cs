using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Sso.Tests.Clients;

/// <summary>Ends TLS in front of a loopback port, as the platform does in front of the worker.</summary>
internal sealed class TlsFront : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly X509Certificate2 certificate = SelfSigned();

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

    private static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var now = DateTimeOffset.UtcNow;
        using var made = new CertificateRequest("CN=sso.localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pfx), null);
    }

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
