using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Sso.StandIns.Host.Rpc;
using Yarp.ReverseProxy.Forwarder;

namespace Sso.StandIns.Host;

/// <summary>
/// Stands in for the Azure Functions host and the front end before it. It takes HTTP requests at <see cref="Address"/>,
/// and passes each to a published worker as the host does: an invocation over gRPC, and the request itself by proxy.
/// </summary>
public sealed class FunctionsHost : IAsyncDisposable
{
    private readonly HttpMessageInvoker proxy = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        UseProxy = false,
        ConnectCallback = ConnectOnceListening,
    });

    private LoopbackServer front = null!;
    private LoopbackServer deadEnd = null!;
    private Worker? worker;

    private FunctionsHost()
    {
    }

    /// <summary>Known before the launch, so that it can be the worker's issuer.</summary>
    public Uri Address => front.Address;

    public Process Process => worker!.Process;
    public IReadOnlyList<WorkerFunction> Functions { get; private set; } = [];

    /// <summary>All that the worker logged or printed.</summary>
    public ConcurrentQueue<string> Logs { get; } = new();

    /// <summary>Hosts beyond loopback that the worker tried to call over HTTP. Its proxy settings lead such calls to a dead end.</summary>
    public ConcurrentQueue<string> OutsideCalls { get; } = new();

    public static async Task<FunctionsHost> Listen()
    {
        var host = new FunctionsHost();
        host.front = await LoopbackServer.Start(services => services.AddHttpForwarder(), app => app.Run(host.Forward));
        host.deadEnd = await LoopbackServer.Start(http =>
        {
            host.OutsideCalls.Enqueue(http.Request.Host.ToString());
            return Results.StatusCode(StatusCodes.Status502BadGateway).ExecuteAsync(http);
        });
        return host;
    }

    /// <summary>Kills any earlier worker, starts this one and loads its functions.</summary>
    /// <param name="assembly">The path of a published function app's .dll.</param>
    /// <param name="environment">All of its settings; it inherits none.</param>
    public async Task Launch(string assembly, IEnumerable<KeyValuePair<string, string>> environment)
    {
        await Kill();
        KeyValuePair<string, string>[] fence = [new("ALL_PROXY", deadEnd.Address.ToString()), new("NO_PROXY", "127.0.0.1,localhost")];
        worker = await Worker.Start(assembly, environment.Concat(fence), Logs);
        Functions = await worker.Channel.LoadFunctions(Path.GetDirectoryName(assembly)!).WaitAsync(TimeSpan.FromMinutes(2));
    }

    /// <summary>Ends the worker without warning, as a crash would.</summary>
    public ValueTask Kill() => Interlocked.Exchange(ref worker, null)?.DisposeAsync() ?? ValueTask.CompletedTask;

    /// <param name="message">Already decoded from Base64.</param>
    public Task RunQueueFunction(string message) => Run("queueTrigger", new Data { Text = message });

    public Task RunTimerFunction() => Run("timerTrigger", new Data { Json = """{"IsPastDue":false}""" });

    public async ValueTask DisposeAsync()
    {
        await Kill();
        await front.DisposeAsync();
        await deadEnd.DisposeAsync();
        proxy.Dispose();
    }

    private Task Run(string trigger, Data input) => Task.WhenAll(Functions.Where(function => function.Trigger == trigger)
        .Select(function => worker!.Channel.Invoke(Guid.NewGuid().ToString(), function, input, [])));

    private async Task Forward(HttpContext http)
    {
        var (function, values) = Functions
            .Select(each => (each, Values: each.Match(http.Request)))
            .FirstOrDefault(match => match.Values is not null);
        if (values is null || worker?.Channel is not { } channel)
        {
            http.Response.StatusCode = worker is null ? StatusCodes.Status502BadGateway : StatusCodes.Status404NotFound;
            return;
        }

        var id = Guid.NewGuid().ToString();
        http.Request.Headers["x-ms-invocation-id"] = id;
        http.Request.Headers["CLIENT-IP"] = $"{http.Connection.RemoteIpAddress}:{http.Connection.RemotePort}";
        var routeValues = values.Where(pair => pair.Value is not null)
            .ToDictionary(pair => pair.Key, pair => new Data { Text = (string)pair.Value! });
        var forwarding = http.RequestServices.GetRequiredService<IHttpForwarder>().SendAsync(http, channel.HttpUri, proxy);
        await Task.WhenAll(channel.Invoke(id, function, new Data { Http = new() }, routeValues), forwarding.AsTask());
    }

    /// <summary>A worker announces its port before it listens there.</summary>
    private static async ValueTask<Stream> ConnectOnceListening(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            try
            {
                await socket.ConnectAsync(context.DnsEndPoint, cancellation);
                return new NetworkStream(socket, ownsSocket: true);
            }
            catch (SocketException) when (attempt < 2000)
            {
                socket.Dispose();
                await Task.Delay(5, cancellation);
            }
        }
    }
}
