namespace Sso.Tests.BadDay;

/// <summary>Sixteen callers at once, across two instances on one storage.</summary>
public abstract class Races : IAsyncLifetime
{
    protected const int Callers = 16;

    protected TestService Service { get; private set; } = null!;
    protected TestService Second { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Service = await TestService.Start();
        Second = await Service.StartSecondInstance();
    }

    public async ValueTask DisposeAsync()
    {
        await Second.DisposeAsync();
        await Service.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    protected static async Task EachRound(Func<Task> round)
    {
        for (var played = 0; played < (TestRun.LongTests ? 100 : 3); played++)
        {
            await round();
        }
    }

    protected static Reply OneWinner(Reply[] replies, int winnerStatus, int loserStatus)
    {
        var winner = Assert.Single(replies, reply => reply.Status == winnerStatus);
        Assert.All(replies.Where(reply => reply != winner), reply => reply.Expect(loserStatus));
        return winner;
    }

    protected Task<Reply[]> Together(Func<Site, int, Task<Reply>> call) =>
        Task.WhenAll(Enumerable.Range(0, Callers).Select(caller => Task.Run(() => call(caller % 2 == 0 ? Service : Second, caller))));

    /// <summary>A browser at that instance with a copy of someone's cookies, so that no racer sees what another was given.</summary>
    protected static UserAgent Twin(UserAgent original, Site instance)
    {
        var twin = new UserAgent(instance);
        twin.Cookies.Add(original.Cookies.GetAllCookies());
        return twin;
    }
}
