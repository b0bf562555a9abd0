using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.Channels;
using Grpc.Core;
using Sso.StandIns.Host.Rpc;

namespace Sso.StandIns.Host;

/// <summary>The host's end of the gRPC stream of one worker process.</summary>
internal sealed class WorkerChannel(ConcurrentQueue<string> logs) : FunctionRpc.FunctionRpcBase
{
    private const int Success = 1;

    private readonly Channel<Envelope> outgoing = Channel.CreateUnbounded<Envelope>();
    private readonly Channel<Envelope> handshake = Channel.CreateUnbounded<Envelope>();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Outcome>> running = new();

    /// <summary>Where the worker takes proxied HTTP requests.</summary>
    public string HttpUri { get; private set; } = "";

    public override async Task EventStream(
        IAsyncStreamReader<Envelope> requestStream, IServerStreamWriter<Envelope> responseStream, ServerCallContext context)
    {
        _ = Task.Run(async () =>
        {
            await foreach (var message in outgoing.Reader.ReadAllAsync(context.CancellationToken))
            {
                await responseStream.WriteAsync(message);
            }
        });
        await foreach (var message in requestStream.ReadAllAsync())
        {
            Receive(message);
        }
    }

    /// <summary>Fails whatever still waits for the worker.</summary>
    public void Close()
    {
        handshake.Writer.TryComplete();
        foreach (var reply in running.Values)
        {
            reply.TrySetException(Exited());
        }
    }

    /// <summary>The functions in the order in which the host tries their routes.</summary>
    public async Task<List<WorkerFunction>> LoadFunctions(string directory)
    {
        await Answer();
        var initialized = (await Ask(new() { Init = new() { HostVersion = "4.1040.0", AppDirectory = directory } })).Initialized;
        Require(initialized.Outcome);
        HttpUri = initialized.Capabilities["HttpUri"];
        var list = (await Ask(new() { MetadataRequest = new() { AppDirectory = directory } })).FunctionList;
        Require(list.Outcome);
        foreach (var function in list.Functions)
        {
            // The fields of a function that the .proto leaves out travel back with it as unknown fields.
            outgoing.Writer.TryWrite(new() { Load = new() { FunctionId = function.Id, Function = function } });
        }

        foreach (var _ in list.Functions)
        {
            Require((await Answer()).Loaded.Outcome);
        }

        return [.. list.Functions.Select(each => new WorkerFunction(each)).OrderBy(each => each.Name, StringComparer.OrdinalIgnoreCase)];
    }

    /// <exception cref="InvalidOperationException">The function threw, or the worker exited.</exception>
    public async Task Invoke(string id, WorkerFunction function, Data input, Dictionary<string, Data> triggerMetadata)
    {
        var reply = running[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        outgoing.Writer.TryWrite(new()
        {
            Invocation = new()
            {
                Id = id,
                FunctionId = function.Id,
                Inputs = { new Input { Name = function.Parameter, Data = input } },
                TriggerMetadata = { triggerMetadata },
                TraceContext = new() { TraceParent = $"00-{ActivityTraceId.CreateRandom()}-{ActivitySpanId.CreateRandom()}-00" },
            },
        });
        Require(handshake.Reader.Completion.IsCompleted ? throw Exited() : await reply.Task);
    }

    private void Receive(Envelope message)
    {
        if (message.Log is { } log)
        {
            logs.Enqueue($"[{log.InvocationId}] {log.Category}: {log.Message} {log.Failure?.Message} {log.Failure?.StackTrace}".TrimEnd());
        }
        else if (message.Invoked is { } invoked && running.TryRemove(invoked.InvocationId, out var reply))
        {
            reply.TrySetResult(invoked.Outcome);
        }
        else
        {
            handshake.Writer.TryWrite(message);
        }
    }

    private ValueTask<Envelope> Ask(Envelope question)
    {
        outgoing.Writer.TryWrite(question);
        return Answer();
    }

    private async ValueTask<Envelope> Answer() => await handshake.Reader.WaitToReadAsync() ? await handshake.Reader.ReadAsync() : throw Exited();

    private InvalidOperationException Exited() => new($"The worker has exited.\n{string.Join('\n', logs.TakeLast(50))}");

    private static void Require(Outcome outcome)
    {
        if (outcome.Status != Success)
        {
            throw new InvalidOperationException($"The worker reports a failure: {outcome.Failure?.Message}\n{outcome.Failure?.StackTrace}");
        }
    }
}
