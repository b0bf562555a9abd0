namespace Sso.Functions.Endpoints.Background;

public sealed partial class SweepExpiredRows(Sweeper sweeper, ILogger<SweepExpiredRows> logger)
{
    [Function("SweepExpiredRows")]
    public async Task Run([TimerTrigger("0 17 * * * *")] TimerInfo timer)
    {
        var rows = await sweeper.Run();
        LogSwept(rows);
    }

    [LoggerMessage(LogLevel.Information, "Swept {Rows} expired rows.")]
    private partial void LogSwept(int rows);
}
