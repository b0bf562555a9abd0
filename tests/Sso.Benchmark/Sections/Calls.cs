using Sso.Benchmark.Contenders;
using Sso.StandIns.Storage;

namespace Sso.Benchmark.Sections;

/// <summary>The calls that each operation makes, and its latency when storage and the vault are a network away.</summary>
internal static class Calls
{
    public static async Task Run()
    {
        await using Contender peer = new Peer(), local = new LocalService();
        await using var worker = new PublishedService();
        Contender[] all = [peer, local, worker];
        await Task.WhenAll(all.Select(each => each.Start(withRelay: true)));

        Report.Table("Calls per operation", "Work", "Server", "Storage calls", "Of them writes", "In a row", "Vault calls");
        foreach (var work in new[] { Work.SignOn, Work.Refresh, Work.UserInfo, Work.Password })
        {
            foreach (var server in work == Work.Password ? new[] { worker } : new[] { peer, worker })
            {
                server.Relay!.Delay = TimeSpan.FromMilliseconds(100);
                var (calls, vaultCalls) = await Count(server, work.Do, () => worker.Vault.Calls.Count);
                var (writes, inARow) = (calls.Count(call => call.IsWrite), calls.Select(call => call.Depth).DefaultIfEmpty().Max());
                Report.Row(work.Name, server.Name, $"{calls.Count}", $"{writes}", $"{inARow}", $"{vaultCalls}");
            }
        }

        Array.ForEach(all, each => each.Relay!.Delay = TimeSpan.FromMilliseconds(10));
        worker.Vault.Delay = TimeSpan.FromMilliseconds(20);
        Report.Table("Latency with 10 ms per storage call and 20 ms per vault call", "Work", "Server", "p50 ms", "p99 ms");
        foreach (var work in new[] { Work.SignOn, Work.Refresh, Work.UserInfo })
        {
            foreach (var (server, result) in all.Zip(await Load.Compare([.. all.Select(each => each.Doing(work.Do))])))
            {
                Report.Row(work.Name, server.Name, $"{Load.Percentile(result.Times, 0.5):F1}", $"{Load.Percentile(result.Times, 0.99):F1}");
                server.Relay!.Forget();
            }
        }
    }

    /// <summary>The table calls of one operation with warm caches: the cheapest of three, as the list of apps goes stale every five seconds.</summary>
    public static async Task<(IReadOnlyList<RelayedCall> Storage, int Vault)> Count(Contender server, Func<Visitor, Task> work, Func<int>? vaultCalls = null)
    {
        List<(IReadOnlyList<RelayedCall> Storage, int Vault)> tries = [];
        while (tries.Count < 3)
        {
            var before = vaultCalls?.Invoke() ?? 0;
            var calls = await server.Relay!.During(() => work(server.Visitors[0]));
            tries.Add(([.. calls.Where(call => !call.Target.Contains("/messages", StringComparison.Ordinal))], (vaultCalls?.Invoke() ?? 0) - before));
        }

        return tries.MinBy(counted => counted.Storage.Count + counted.Vault);
    }
}
