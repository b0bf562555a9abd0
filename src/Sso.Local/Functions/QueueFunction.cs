using System.Text.Json;
using System.Text.Json.Nodes;
using Azure;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using Microsoft.Azure.Functions.Worker;
using Sso.Functions.Hosting;
using Sso.Functions.Platform.Storage;

namespace Sso.Local.Functions;

/// <summary>Feeds the work queue to its function, with the retries and the poison queue that host.json asks of the platform.</summary>
internal sealed partial class QueueFunction(IServiceProvider services, StorageClients storage, QueueBell bell, ILogger<QueueFunction> logger)
    : BackgroundService
{
    private const int MostAtOnce = 16;
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(10);
    private static readonly QueueRules Rules =
        JsonNode.Parse(Embedded.Text("host.json"))!["extensions"]!["queues"].Deserialize<QueueRules>(JsonSerializerOptions.Web)!;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (FunctionCatalog.All.SingleOrDefault(entry => entry.Trigger<QueueTriggerAttribute>()?.QueueName == WorkQueue.Name)
            is not { } function)
        {
            return;
        }

        var queue = storage.Queue(WorkQueue.Name);
        List<Task> running = [];
        while (!stoppingToken.IsCancellationRequested)
        {
            running.RemoveAll(task => task.IsCompleted);
            if (running.Count == MostAtOnce)
            {
                await Task.WhenAny(running);
                continue;
            }

            var room = MostAtOnce - running.Count;
            var messages = await Receive(queue, room);
            running.AddRange(
                (messages ?? []).Select(message => Task.Run(() => Handle(function, queue, message, stoppingToken), CancellationToken.None)));
            if (messages is null || messages.Length < room)
            {
                await bell.Wait(messages is null ? TimeSpan.FromSeconds(1) : Rules.MaxPollingInterval, stoppingToken);
            }
        }

        await Task.WhenAll(running);
    }

    /// <summary>Null when storage is down, which requests report well enough.</summary>
    private static async Task<QueueMessage[]?> Receive(QueueClient queue, int most)
    {
        try
        {
            // Not cancellable: messages in an abandoned reply would stay hidden for the whole lease.
            return await StorageClients.Call(() => queue.ReceiveMessagesAsync(most, Lease));
        }
        catch (Exception e)
        {
            return e.InnerException is RequestFailedException { Status: 404 } ? [] : null;
        }
    }

    private async Task Handle(FunctionEntry function, QueueClient queue, QueueMessage message, CancellationToken stopping)
    {
        var succeeded = await function.TryRun(services, message.Body.ToString(), stopping);
        try
        {
            if (!succeeded && message.DequeueCount < Rules.MaxDequeueCount)
            {
                await queue.UpdateMessageAsync(
                    message.MessageId, message.PopReceipt, message.Body, Rules.VisibilityTimeout, CancellationToken.None);
                return;
            }

            if (!succeeded)
            {
                var poison = storage.Queue($"{queue.Name}-poison");
                await poison.CreateIfNotExistsAsync(cancellationToken: CancellationToken.None);
                await poison.SendMessageAsync(message.Body, cancellationToken: CancellationToken.None);
            }

            await queue.DeleteMessageAsync(message.MessageId, message.PopReceipt, CancellationToken.None);
        }
        catch (Exception e)
        {
            NotSettled(e, message.MessageId);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Queue message {MessageId} could not be settled. It will come again when its lease ends.")]
    private partial void NotSettled(Exception exception, string messageId);

    private sealed record QueueRules(TimeSpan MaxPollingInterval, TimeSpan VisibilityTimeout, int MaxDequeueCount);
}
