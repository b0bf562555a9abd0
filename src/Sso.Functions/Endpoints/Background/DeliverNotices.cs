namespace Sso.Functions.Endpoints.Background;

public sealed class DeliverNotices(Outbox outbox)
{
    [Function("DeliverNotices")]
    public Task Run([QueueTrigger(WorkQueue.Name)] string userId) => outbox.Deliver(userId);
}
