using System.Net;
using System.Net.Sockets;

namespace Sso.Functions.Platform;

/// <summary>Calls URLs that admins typed in, and so by default only public HTTPS addresses.</summary>
[Singleton]
public sealed class AppCaller : IDisposable
{
    // The IANA special-purpose registries, and Azure's own platform address.
    private static readonly IPNetwork[] NotPublic =
    [
        .. ("0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 168.63.129.16/32 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24 192.88.99.0/24 "
            + "192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3 2001::/23 2001:db8::/32 2002::/16 3fff::/20")
            .Split(' ').Select(IPNetwork.Parse),
    ];

    private static readonly IPNetwork GlobalIPv6 = IPNetwork.Parse("2000::/3");

    private readonly bool allowsPrivate;
    private readonly HttpClient http;

    public AppCaller(SsoSettings settings)
    {
        allowsPrivate = settings.Network.AllowPrivateBackchannel;
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
            ConnectCallback = Connect,
        };
        http = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(10) };
    }

    public static bool IsPublic(IPAddress address)
    {
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return (address.AddressFamily == AddressFamily.InterNetwork || GlobalIPv6.Contains(address)) && !NotPublic.Any(network => network.Contains(address));
    }

    public async Task PostForm(Uri url, string name, string value)
    {
        try
        {
            if (!allowsPrivate && url.Scheme != Uri.UriSchemeHttps)
            {
                throw NotAllowed();
            }

            using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new FormUrlEncodedContent([new(name, value)]) };
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            response.EnsureSuccessStatusCode();
        }
        catch (Exception e) when (e is HttpRequestException or OperationCanceledException)
        {
            throw new UnavailableException($"app at {url.Host}", e);
        }
    }

    public void Dispose() => http.Dispose();

    private static HttpRequestException NotAllowed() => new("Only public HTTPS addresses are called, unless Sso__Network__AllowPrivateBackchannel is true.");

    // The check is on the very addresses that are dialled, so a name that resolves differently the second time gains nothing.
    private async ValueTask<Stream> Connect(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var addresses = await Dns.GetHostAddressesAsync(context.DnsEndPoint.Host, cancellation);
        if (!allowsPrivate && !addresses.All(IsPublic))
        {
            throw NotAllowed();
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, context.DnsEndPoint.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
