using Cronos;
using Microsoft.Azure.Functions.Worker;
using Sso.Functions.Hosting;

namespace Sso.Local.Functions;

/// <summary>Runs each timer function on its schedule, in UTC, one run at a time.</summary>
public sealed class TimerFunctions(IServiceProvider services, TimeProvider time) : BackgroundService
{
    private static readonly FunctionEntry[] All =
        [.. FunctionCatalog.All.Where(function => function.Trigger<TimerTriggerAttribute>() is not null)];

    private DateTimeOffset startedAt;

    /// <summary>Runs every timer function once, now. False if one failed.</summary>
    public async Task<bool> RunAll() =>
        (await Task.WhenAll(All.Select(function => function.TryRun(services, new TimerInfo(), CancellationToken.None))))
            .All(succeeded => succeeded);

    // ExecuteAsync begins later, on the thread pool; schedules count from start-up itself.
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        startedAt = time.GetUtcNow();
        return base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(All.Select(function => Repeat(function, stoppingToken)));

    private async Task Repeat(FunctionEntry function, CancellationToken stopping)
    {
        var text = function.Trigger<TimerTriggerAttribute>()!.Schedule;
        var schedule = CronExpression.Parse(text, text.Split(' ').Length == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard);
        for (var last = startedAt; schedule.GetNextOccurrence(last, TimeZoneInfo.Utc) is { } due; last = time.GetUtcNow())
        {
            while (due - time.GetUtcNow() is { Ticks: > 0 } wait)
            {
                await Task.Delay(wait + TimeSpan.FromTicks(TimeSpan.TicksPerMillisecond - 1), time, stopping);
            }

            await function.TryRun(services, new TimerInfo(), stopping);
        }
    }
}
