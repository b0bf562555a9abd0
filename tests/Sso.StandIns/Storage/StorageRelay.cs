using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http.Features;

namespace Sso.StandIns.Storage;

/// <summary>Sits in front of Azurite to count calls, slow them, break them, and hold them to the rules that only Azure enforces.</summary>
public sealed partial class StorageRelay : IAsyncDisposable
{
    private const string EmptyPageMark = "after-an-empty-page";

    private readonly HttpClient azurite = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromMinutes(5) };
    private readonly List<LoopbackServer> servers = [];
    private ConcurrentQueue<RelayedCall> calls = new();
    private int deepestEnded;

    private StorageRelay()
    {
    }

    public string ConnectionString { get; private set; } = "";
    public TimeSpan Delay { get; set; }

    /// <summary>Answers the first page of every query with no rows and a continuation, as Azure may.</summary>
    public bool SendsEmptyPages { get; set; }
    public Func<RelayedCall, StorageFault> Fault { get; set; } = _ => StorageFault.None;

    /// <summary>Since the start, or the last <see cref="Forget"/>.</summary>
    public IReadOnlyList<RelayedCall> Calls => [.. calls];

    public static async Task<StorageRelay> Start(string connectionString)
    {
        var relay = new StorageRelay { ConnectionString = connectionString };
        foreach (var origin in Endpoint().Matches(connectionString).Select(match => match.Value))
        {
            var server = await LoopbackServer.Start(http => relay.Relay(http, origin));
            relay.servers.Add(server);
            relay.ConnectionString = relay.ConnectionString.Replace(origin + "/", server.Address.ToString(), StringComparison.Ordinal);
        }

        return relay;
    }

    public void Forget() => (calls, deepestEnded) = (new(), 0);

    /// <summary>The calls that are made while <paramref name="work"/> runs.</summary>
    public async Task<IReadOnlyList<RelayedCall>> During(Func<Task> work)
    {
        Forget();
        await work();
        return Calls;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));
        azurite.Dispose();
    }

    private static Task Refuse(HttpContext http, int status, string code)
    {
        (http.Response.StatusCode, http.Response.Headers["x-ms-error-code"]) = (status, code);
        return Task.CompletedTask;
    }

    private async Task Relay(HttpContext http, string origin)
    {
        var (request, depth) = (http.Request, Volatile.Read(ref deepestEnded) + 1);
        // A queue message starts with a byte-order mark, which its signed length includes.
        using var reader = new StreamReader(request.Body, new UTF8Encoding(false), detectEncodingFromByteOrderMarks: false);
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        var call = new RelayedCall(request.Headers["x-ms-client-request-id"].ToString(), request.Method, target, await reader.ReadToEndAsync(), depth);
        calls.Enqueue(call);
        var fault = Fault(call);
        await Task.Delay(fault == StorageFault.Silence ? Timeout.InfiniteTimeSpan : Delay, http.RequestAborted);
        if (fault == StorageFault.Refusal)
        {
            await Refuse(http, StatusCodes.Status503ServiceUnavailable, "ServerBusy");
        }
        else if (target.Contains("$batch", StringComparison.Ordinal) && PartitionKey().Matches(call.Body).DistinctBy(key => key.Value).Count() != 1)
        {
            await Refuse(http, StatusCodes.Status400BadRequest, "CommandsInBatchActOnDifferentPartitions");
        }
        else if (SendsEmptyPages && !call.IsWrite && request.Query.ContainsKey("$filter") && !request.Query.ContainsKey("NextPartitionKey"))
        {
            http.Response.Headers["x-ms-continuation-NextPartitionKey"] = http.Response.Headers["x-ms-continuation-NextRowKey"] = EmptyPageMark;
            await Results.Text("""{"value":[]}""", "application/json").ExecuteAsync(http);
        }
        else
        {
            await Forward(http, origin, call, fault);
        }
    }

    private async Task Forward(HttpContext http, string origin, RelayedCall call, StorageFault fault)
    {
        var url = new Uri(
            origin + EmptyPageContinuation().Replace(call.Target, ""), new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var request = new HttpRequestMessage(new HttpMethod(call.Method), url);
        request.Content = call.Body == "" ? null : new ByteArrayContent(Encoding.UTF8.GetBytes(call.Body));
        foreach (var (name, values) in http.Request.Headers)
        {
            _ = request.Headers.TryAddWithoutValidation(name, values.ToString())
                || request.Content?.Headers.TryAddWithoutValidation(name, values.ToString()) == true;
        }

        call.ReachedStorage = true;
        using var response = await azurite.SendAsync(request);
        call.Answer = await response.Content.ReadAsStringAsync();
        lock (servers)
        {
            deepestEnded = Math.Max(deepestEnded, call.Depth);
        }

        if (fault == StorageFault.LostReply)
        {
            http.Abort();
            return;
        }

        http.Response.StatusCode = (int)response.StatusCode;
        foreach (var (name, values) in response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated).Where(header => header.Key != "Transfer-Encoding"))
        {
            http.Response.Headers[name] = values.ToString();
        }

        await (call.Answer == "" ? Task.CompletedTask : http.Response.WriteAsync(call.Answer));
    }

    [GeneratedRegex("(?<=Endpoint=)http://[^/]+")]
    private static partial Regex Endpoint();

    [GeneratedRegex("(?<=\"PartitionKey\":\")[^\"]*")]
    private static partial Regex PartitionKey();

    [GeneratedRegex($"&Next(Partition|Row)Key={EmptyPageMark}")]
    private static partial Regex EmptyPageContinuation();
}
