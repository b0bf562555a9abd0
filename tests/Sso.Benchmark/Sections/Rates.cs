using Geralt;
using Sso.Benchmark.Contenders;

namespace Sso.Benchmark.Sections;

/// <summary>Operations per second, where the processor time goes, and the worker's memory after it all.</summary>
internal static class Rates
{
    public static async Task Run()
    {
        await using Contender peer = new Peer(), peerInMemory = new Peer(inMemory: true), local = new LocalService(), worker = new PublishedService();
        await Task.WhenAll(peer.Start(), peerInMemory.Start(), local.Start(), worker.Start());

        Report.Table("Rates", "Work", "Server", "Per second", "Times the first", "CPU ms: server", "Azurite", "load and stand-ins");
        await Compare(Work.SignOn, [peer, local, worker]);
        await Compare(Work.Refresh, [peer, local, worker]);
        await Compare(Work.UserInfo, [peerInMemory, peer, local, worker]);
        var passwords = await Load.Compare([RawArgon2, local.Doing(Work.Password.Do), worker.Doing(Work.Password.Do)]);
        Print(Work.Password, ["Argon2id alone", local.Name, worker.Name], passwords);

        Console.WriteLine($"\nThe published worker's peak resident memory: {Process.GetProcessById(worker.Process.Id).PeakWorkingSet64 / 1e6:F0} MB.");
    }

    private static async Task Compare(Work work, Contender[] contenders) =>
        Print(work, [.. contenders.Select(each => each.Name)], await Load.Compare([.. contenders.Select(each => each.Doing(work.Do))]));

    private static void Print(Work work, string[] names, Measurement[] results)
    {
        foreach (var (name, result) in names.Zip(results))
        {
            var cpu = Enumerable.Range(0, 3).Select(index => index < result.Cpu.Length ? $"{result.Cpu[index]:F2}" : "");
            Report.Row([work.Name, name, $"{result.PerSecond:N0}", $"{result.PerSecond / results[0].PerSecond:F2}", .. cpu]);
        }
    }

    // The same library and cost as the service's, on every core, with nothing else running.
    private static Task<Measurement> RawArgon2(TimeSpan duration) => Load.Run(
        Enumerable.Repeat(
            () =>
            {
                Argon2id.DeriveKey(new byte[32], "a password"u8, new byte[Argon2id.SaltSize], 2, 19 * 1024 * 1024);
                return Task.CompletedTask;
            },
            Environment.ProcessorCount),
        duration,
        Process.GetCurrentProcess());
}
