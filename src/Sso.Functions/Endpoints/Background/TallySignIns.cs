namespace Sso.Functions.Endpoints.Background;

public sealed class TallySignIns(SignInCounts counts)
{
    // At the same minute as the sweeper, so that an idle service wakes once an hour.
    [Function("TallySignIns")]
    public Task Run([TimerTrigger("0 17 * * * *")] TimerInfo timer) => counts.CatchUp();
}
