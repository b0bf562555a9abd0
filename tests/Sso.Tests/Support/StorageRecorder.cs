using System.Collections.Concurrent;
using System.Diagnostics;
using Azure.Core;
using Azure.Core.Pipeline;
using Microsoft.AspNetCore.Http;

namespace Sso.Tests.Support;

/// <param name="Request">The path of the HTTP request that made the call; null for background work.</param>
/// <param name="Started">A <see cref="Stopwatch"/> timestamp, like <paramref name="Ended"/>.</param>
/// <param name="Body">The reply's body, for counting the rows of a query.</param>
public sealed record StorageCall(string Method, Uri Url, int Status, string? Request, long Started, long Ended, BinaryData? Body);

/// <summary>Notes the table and queue calls that a service makes. The SDK's own retries do not count twice.</summary>
public sealed class StorageRecorder : HttpPipelineSynchronousPolicy
{
    private readonly HttpContextAccessor requests = new();
    private volatile ConcurrentQueue<StorageCall>? calls;

    /// <summary>The calls that HTTP requests make while <paramref name="work"/> runs, in the order in which they started.</summary>
    public async Task<IReadOnlyList<StorageCall>> During(Func<Task> work, bool includeBackground = false)
    {
        var recorded = calls = new();
        await work();
        calls = null;
        return [.. recorded.Where(call => includeBackground || call.Request is not null).OrderBy(call => call.Started)];
    }

    public override void OnSendingRequest(HttpMessage message) =>
        message.SetProperty(typeof(Start), new Start(Stopwatch.GetTimestamp(), requests.HttpContext?.Request.Path.Value));

    public override void OnReceivedResponse(HttpMessage message)
    {
        if (calls is { } recorded && message.TryGetProperty(typeof(Start), out var value) && value is Start start)
        {
            var (request, response) = (message.Request, message.Response);
            var body = request.Method == RequestMethod.Get && response.ContentStream
                is MemoryStream content ? new BinaryData(content.ToArray()) : null;
            recorded.Enqueue(new StorageCall(
                request.Method.Method, request.Uri.ToUri(), response.Status, start.Request, start.At, Stopwatch.GetTimestamp(), body));
        }
    }

    private sealed record Start(long At, string? Request);
}
