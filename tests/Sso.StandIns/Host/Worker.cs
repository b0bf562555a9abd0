using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Sso.StandIns.Host;

/// <summary>A published function app's process, started as the Functions host starts it.</summary>
internal sealed class Worker : IAsyncDisposable
{
    private static readonly string[] Inherited = ["PATH", "HOME", "DOTNET_ROOT", "TMPDIR"];

    private readonly LoopbackServer rpc;
    private readonly Task exited;

    private Worker(LoopbackServer rpc, WorkerChannel channel, Process process)
    {
        (this.rpc, Channel, Process) = (rpc, channel, process);
        exited = process.WaitForExitAsync().ContinueWith(_ => channel.Close(), TaskScheduler.Default);
    }

    public WorkerChannel Channel { get; }
    public Process Process { get; }

    public static async Task<Worker> Start(string assembly, IEnumerable<KeyValuePair<string, string>> environment, ConcurrentQueue<string> logs)
    {
        var channel = new WorkerChannel(logs);
        var rpc = await LoopbackServer.Start(
            services => services.AddSingleton(channel).AddGrpc(),
            app => app.MapGrpcService<WorkerChannel>(),
            listen => listen.Protocols = HttpProtocols.Http2);
        string[] arguments =
        [
            assembly, "--functions-uri", rpc.Address.ToString(), "--functions-worker-id", "worker", "--functions-request-id", "request",
            "--functions-grpc-max-message-length", "2147483647",
        ];
        var directory = Path.GetDirectoryName(assembly)!;
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        // Nothing else is inherited, so that a developer's own cloud settings cannot reach the worker.
        foreach (var name in start.Environment.Keys.Except(Inherited).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in PublishedApp.RuntimeSettings.Concat(environment).Append(new("FUNCTIONS_APPLICATION_DIRECTORY", directory)))
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => logs.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => logs.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return new Worker(rpc, channel, process);
    }

    public async ValueTask DisposeAsync()
    {
        Process.Kill();
        await exited;
        Process.Dispose();
        await rpc.DisposeAsync();
    }
}
