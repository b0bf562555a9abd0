using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Hosting;

namespace Sso.Local.Machine;

/// <summary>A port of <c>localhost</c>, held from before its server is built, since the server's settings name it.</summary>
public sealed class LoopbackPort : IDisposable
{
    private readonly List<Socket> sockets = [];

    private LoopbackPort()
    {
    }

    public int Number => ((IPEndPoint)sockets[0].LocalEndPoint!).Port;
    public string Origin => field ??= $"http://localhost:{Number}";

    public static LoopbackPort TakeAny() => TryTake(0) ?? TakeAny();

    /// <summary>Null when it is in use, by IPv4 or by IPv6: clients try both for <c>localhost</c>.</summary>
    public static LoopbackPort? TryTake(int number)
    {
        var port = new LoopbackPort();
        try
        {
            port.Listen(IPAddress.Loopback, number);
            port.Listen(IPAddress.IPv6Loopback, port.Number);
        }
        catch (SocketException e) when (e.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied)
        {
            port.Dispose();
            return null;
        }
        catch (SocketException) when (port.sockets.Count == 1)
        {
            // This machine has no IPv6.
        }

        return port;
    }

    /// <summary>A bare web host on this port. It reads no configuration, and leaves signals to the program.</summary>
    public WebApplicationBuilder CreateServer()
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ContentRootPath = AppContext.BaseDirectory, EnvironmentName = Environments.Production });
        builder.WebHost
            .UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                sockets.ForEach(socket => kestrel.Listen(socket.LocalEndPoint!));
            })
            .UseSockets(transport => transport.CreateBoundListenSocket = wanted =>
                sockets.Single(socket => socket.AddressFamily == wanted.AddressFamily));
        builder.Services.AddRouting().AddSingleton<IHostLifetime, NoLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(5));
        // Below Warning, ASP.NET Core logs URLs, and those hold codes and links.
        builder.Logging.AddFilter("Microsoft", LogLevel.Warning);
        return builder;
    }

    public void Dispose() => sockets.ForEach(socket => socket.Dispose());

    private void Listen(IPAddress address, int number)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(address, number));
            socket.Listen();
            sockets.Add(socket);
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
