using Microsoft.Extensions.Hosting;
using Sso.Functions.Platform.Storage;
using Sso.StandIns.Storage;

namespace Sso.Tests.BadDay;

/// <summary>One service as two instances. The second reaches storage through a relay, and only for the requests that it serves.</summary>
public sealed class TwoInstances(TestService healthy, TestService relayed, StorageRelay relay) : IAsyncDisposable
{
    public TestService Healthy { get; } = healthy;
    public TestService Relayed { get; } = relayed;
    public StorageRelay Relay { get; } = relay;

    public static async Task<TwoInstances> Start(int timeoutMilliseconds = 60_000)
    {
        var healthy = await TestService.Start();
        var relay = await StorageRelay.Start(healthy.ConnectionString);
        var relayed = await healthy.StartSecondInstance(new ServiceOptions
        {
            Settings = { ["Sso__Storage__ConnectionString"] = relay.ConnectionString, ["Sso__Storage__TimeoutMilliseconds"] = $"{timeoutMilliseconds}" },
            Services = services => services.Remove(services.Single(service =>
                service.ServiceType == typeof(IHostedService) && service.ImplementationType?.Name == "QueueFunction")),
        });
        return new TwoInstances(healthy, relayed, relay);
    }

    /// <summary>Waits for a queued mail, while time passes and the healthy instance keeps looking at the queue.</summary>
    public Task QueuedMail(string address, string words) => TestRun.Eventually(
        async () =>
        {
            Healthy.Clock.Advance(TimeSpan.FromSeconds(20));
            await Healthy.Get<WorkQueue>().Send("nobody", TimeSpan.Zero);
            return (await Healthy.MailTo(address)).Any(mail => mail.Text.Contains(words));
        },
        $"a mail to {address} about {words}");

    public async ValueTask DisposeAsync()
    {
        await Relayed.DisposeAsync();
        await Healthy.DisposeAsync();
        await Relay.DisposeAsync();
    }
}
