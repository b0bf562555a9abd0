namespace Sso.Benchmark;

/// <param name="Times">Milliseconds that each operation took, in ascending order.</param>
/// <param name="Cpu">Milliseconds of processor time per operation, for each of the processes that were named.</param>
internal sealed record Measurement(double PerSecond, double[] Times, double[] Cpu);

/// <summary>Closed-loop load: each user starts the next operation when the last one ends.</summary>
internal static class Load
{
    public const int Users = 16;

    public static readonly int Runs = Setting("SSO_BENCHMARK_RUNS", 5);
    public static readonly TimeSpan RunTime = TimeSpan.FromSeconds(Setting("SSO_BENCHMARK_SECONDS", 2));
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(Setting("SSO_BENCHMARK_WARM_UP_SECONDS", 20));

    public static double Percentile(double[] sorted, double share) => sorted[(int)(sorted.Length * share)];

    public static double Median(IEnumerable<double> values) => Percentile([.. values.Order()], 0.5);

    /// <summary>Warms each entrant up, then runs them in turn, again and again, so that a noisy moment falls on all alike.</summary>
    public static async Task<Measurement[]> Compare(IReadOnlyList<Func<TimeSpan, Task<Measurement>>> entrants)
    {
        foreach (var entrant in entrants)
        {
            await entrant(WarmUpTime);
        }

        var runs = entrants.Select(_ => new List<Measurement>()).ToArray();
        for (var turn = 0; turn < Runs * entrants.Count; turn++)
        {
            runs[turn % entrants.Count].Add(await entrants[turn % entrants.Count](RunTime));
        }

        // One run has too few operations for a p99, so the times of all are pooled.
        return [.. runs.Select(own => own.OrderBy(run => run.PerSecond).ElementAt(Runs / 2) with { Times = [.. own.SelectMany(run => run.Times).Order()] })];
    }

    public static async Task<Measurement> Run(IEnumerable<Func<Task>> users, TimeSpan duration, params Process[] processes)
    {
        var (before, clock) = (CpuOf(processes), Stopwatch.StartNew());
        var times = await Task.WhenAll(users.Select(operation => Task.Run(async () =>
        {
            List<double> own = [];
            for (var start = clock.Elapsed; start < duration; start = clock.Elapsed)
            {
                await operation();
                own.Add((clock.Elapsed - start).TotalMilliseconds);
            }

            return own;
        })));
        var (seconds, after) = (clock.Elapsed.TotalSeconds, CpuOf(processes));
        double[] sorted = [.. times.SelectMany(own => own).Order()];
        return new(sorted.Length / seconds, sorted, [.. after.Zip(before, (end, start) => (end - start) / sorted.Length)]);
    }

    private static double[] CpuOf(Process[] processes) =>
        [.. processes.Select(process => Process.GetProcessById(process.Id).TotalProcessorTime.TotalMilliseconds)];

    private static int Setting(string name, int usual) => int.TryParse(Environment.GetEnvironmentVariable(name), out var value) && value > 0 ? value : usual;
}
