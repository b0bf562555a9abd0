using Sso.StandIns.Storage;

namespace Sso.Tests.BadDay;

public enum Mishap
{
    /// <summary>The call is refused, on the SDK's second try too.</summary>
    Refusal,
    TimeOut,
    /// <summary>The call is done and its answer lost. The SDK's second try meets its own success.</summary>
    LostReply,
    /// <summary>The call is done, and the instance never gets to make another or to answer its caller.</summary>
    Killed,
}

/// <summary>What became of a request that met a mishap.</summary>
/// <param name="Reply">Null when the caller got no answer.</param>
public sealed record Outcome(Reply? Reply, IReadOnlyList<RelayedCall> Calls)
{
    public bool Acknowledged => Reply is { Status: < 400 };

    public bool Wrote(string table) => Calls.Any(call => call is { IsWrite: true, ReachedStorage: true } && call.Target.Contains($"/{table}("));
}

/// <summary>Plays a story again and again, with a mishap at its first storage call, then at its second, until it has none left.</summary>
public sealed class FaultInjection(TwoInstances service, Mishap mishap)
{
    private int position;
    private bool struck;

    public TwoInstances Service { get; } = service;

    public static TheoryData<Mishap> Mishaps => [.. TestRun.LongTests ? Enum.GetValues<Mishap>() : [Mishap.LostReply]];

    public static async Task AtEachCall(Mishap mishap, Func<FaultInjection, Task> story)
    {
        await using var service = await TwoInstances.Start(mishap == Mishap.TimeOut ? 700 : 60_000);
        service.Relay.SendsEmptyPages = true;
        var injection = new FaultInjection(service, mishap);
        // The first telling has no mishap, and creates the tables.
        do
        {
            await story(injection);
        }
        while (injection.position++ == 0 || injection.struck);

        Assert.True(injection.position > 3, "The story made too few storage calls to show anything.");
        Assert.DoesNotContain(service.Healthy.Logs.Errors, line => line.Category.EndsWith("RequestPipeline"));
    }

    /// <summary>Sends a request to the instance that meets the mishap. The caller must get <paramref name="usualStatus"/> or a 503.</summary>
    public async Task<Outcome> Send(Func<Site, Task<Reply>> request, int usualStatus = 200)
    {
        // Every telling then starts with the same cold caches, and makes the same calls.
        Service.Healthy.Clock.Advance(TimeSpan.FromSeconds(5));
        List<string> seen = [];
        Service.Relay.Fault = call =>
        {
            lock (seen)
            {
                var isFirstTry = !seen.Contains(call.Id);
                seen.AddRange(isFirstTry ? [call.Id] : []);
                return FaultFor(seen.IndexOf(call.Id) + 1, isFirstTry);
            }
        };
        Reply reply = null!;
        var calls = await Service.Relay.During(async () => reply = await request(Service.Relayed));
        Service.Relay.Fault = _ => StorageFault.None;
        struck = position > 0 && seen.Count >= position;
        if (reply.Status != usualStatus)
        {
            Assert.True(mishap != Mishap.LostReply && (struck || mishap == Mishap.TimeOut), $"At call {position}: {reply}");
            Assert.InRange(int.Parse(reply.Expect(503).Header("Retry-After")!), 1, 10);
            Assert.DoesNotContain(reply.SetCookies, cookie => cookie.StartsWith("sso_session="));
        }

        return new Outcome(mishap == Mishap.Killed && struck ? null : reply, calls);
    }

    private StorageFault FaultFor(int number, bool isFirstTry) => mishap switch
    {
        _ when position == 0 || number < position || (number > position && mishap != Mishap.Killed) => StorageFault.None,
        Mishap.TimeOut => StorageFault.Silence,
        Mishap.LostReply => isFirstTry ? StorageFault.LostReply : StorageFault.None,
        Mishap.Killed when number == position && isFirstTry => StorageFault.LostReply,
        _ => StorageFault.Refusal,
    };
}
