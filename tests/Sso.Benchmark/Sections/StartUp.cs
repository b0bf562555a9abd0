using Sso.Benchmark.Contenders;
using Sso.StandIns;
using Sso.StandIns.Host;

namespace Sso.Benchmark.Sections;

/// <summary>From the launch of a published worker to its first reply.</summary>
internal static class StartUp
{
    public static async Task Run()
    {
        await using var worker = new PublishedService();
        await worker.Start();
        await using var emptyHost = await FunctionsHost.Listen();
        var emptyApp = await PublishedApp.Publish("tests/Sso.EmptyApp");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        List<double> empty = [], service = [];
        for (var run = 0; run <= Load.Runs; run++)
        {
            await worker.Host.Kill();
            empty.Add(await Time(() => emptyHost.Launch(emptyApp, []), () => http.GetStringAsync(new Uri(emptyHost.Address, "hello"))));
            await emptyHost.Kill();
            service.Add(await Time(worker.Relaunch, worker.Visitors[0].Refresh));
        }

        // The first run of each fills the disk cache.
        var (yardstick, own) = (Load.Median(empty.Skip(1)), Load.Median(service.Skip(1)));
        Report.Table("Start-up", "Worker", "First reply", "ms", "Times the first");
        Report.Row("Empty function app", "A fixed text", $"{yardstick:N0}", "1.00");
        Report.Row(worker.Name, "Refreshed tokens", $"{own:N0}", $"{own / yardstick:F2}");
    }

    private static async Task<double> Time(Func<Task> launch, Func<Task> firstRequest)
    {
        var clock = Stopwatch.StartNew();
        await launch();
        await firstRequest();
        return clock.Elapsed.TotalMilliseconds;
    }
}
