using System.Text.RegularExpressions;
using System.Xml.Linq;
using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Storage.Queues;

namespace Sso.Tests.Support;

/// <summary>
/// Azurite has its own clock. So a delayed or failed message is hidden there for a day, and shown again when the test's
/// clock reaches the time that the service asked for.
/// </summary>
internal sealed partial class QueueOnTestClock(TimeProvider clock, Func<string, QueueClient?> openQueue) : HttpPipelinePolicy
{
    public override void Process(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline) => ProcessNext(message, pipeline);

    public override async ValueTask ProcessAsync(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline)
    {
        var url = message.Request.Uri;
        if (message.Request.Method == RequestMethod.Get || Delay().Match(url.Query) is not { Success: true } delay)
        {
            await ProcessNextAsync(message, pipeline);
            return;
        }

        var due = Task.Delay(TimeSpan.FromSeconds(int.Parse(delay.Value)), clock);
        url.Query = Delay().Replace(url.Query, "86400");
        await ProcessNextAsync(message, pipeline);
        if (message.Response.Status is 201 or 204)
        {
            var path = url.Path.Split('/');
            var sent = message.Response.Status
                is 201 ? XDocument.Parse(message.Response.Content.ToString()).Root!.Element("QueueMessage") : null;
            message.Response.Headers.TryGetValue("x-ms-popreceipt", out var receipt);
            using var detached = ExecutionContext.SuppressFlow();
            _ = Task.Run(
                () => Show(due, path[2], sent?.Element("MessageId")!.Value ?? path[^1], sent?.Element("PopReceipt")!.Value ?? receipt!));
        }
    }

    private async Task Show(Task due, string queue, string id, string receipt)
    {
        await due;
        while (openQueue(queue) is { } client)
        {
            try
            {
                await client.UpdateMessageAsync(id, receipt, (string?)null, TimeSpan.Zero);
                return;
            }
            catch (Exception e) when (e is not RequestFailedException { Status: 400 or 404 })
            {
                // A test has taken storage away for now.
                await Task.Delay(200);
            }
        }
    }

    [GeneratedRegex("(?<=visibilitytimeout=)[1-9][0-9]*")]
    private static partial Regex Delay();
}
