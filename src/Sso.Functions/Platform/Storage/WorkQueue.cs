using Azure;
using Azure.Storage.Queues;

namespace Sso.Functions.Platform.Storage;

/// <summary>The queue that wakes the background function.</summary>
[Singleton]
public sealed class WorkQueue(StorageClients clients)
{
    public const string Name = "notices";

    private readonly Lazy<QueueClient> queue = new(() => clients.Queue(Name));

    public Task Send(string message, TimeSpan delay) => StorageClients.Call(async () =>
    {
        try
        {
            return await queue.Value.SendMessageAsync(message, delay);
        }
        catch (RequestFailedException e) when (e.Status is 404)
        {
            await queue.Value.CreateIfNotExistsAsync();
            return await queue.Value.SendMessageAsync(message, delay);
        }
    });
}
