namespace Sso.Tests.BadDay;

public class TokenFaultTests
{
    public static TheoryData<Mishap> Mishaps => FaultInjection.Mishaps;

    private TestApp? app;

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_code_is_exchanged_once_or_stays_good(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var wiki = app ??= await faults.Service.Healthy.NewApp();
        var code = await wiki.GetCode(faults.Service.Healthy.NewPerson());

        var outcome = await faults.Send(site => wiki.At(site).Exchange(code));

        await Holds(wiki, outcome, () => wiki.Exchange(code));
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_refresh_token_is_used_once_or_stays_good(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var wiki = app ??= await faults.Service.Healthy.NewApp();
        var tokens = await wiki.SignIn(faults.Service.Healthy.NewPerson());

        var outcome = await faults.Send(site => wiki.At(site).Refresh(tokens));

        await Holds(wiki, outcome, () => wiki.Refresh(tokens));
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task With_a_grace_period_trying_a_refresh_again_always_works(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var wiki = app ??= await faults.Service.Healthy.NewApp(new { refresh_grace_seconds = 30 });
        var tokens = await wiki.SignIn(faults.Service.Healthy.NewPerson());

        await faults.Send(site => wiki.At(site).Refresh(tokens));

        (await wiki.Refresh(new Tokens(await wiki.Refresh(tokens)))).Expect(200);
    });

    [Fact]
    public async Task An_outage_is_a_503_everywhere_and_signs_nobody_out()
    {
        await using var service = await TwoInstances.Start();
        var (wiki, ann) = (await service.Healthy.NewApp(), service.Healthy.NewPerson());
        var tokens = await wiki.SignIn(ann);
        var (there, annThere) = (wiki.At(service.Relayed), ann.At(service.Relayed));
        service.Relay.Fault = _ => StandIns.Storage.StorageFault.Refusal;

        Reply[] replies =
        [
            await there.Refresh(tokens), await there.UserInfo(tokens), await there.Introspect(tokens.AccessToken), await there.Revoke(tokens.RefreshToken),
            await annThere.Get("/api/public/session"), await annThere.Get("/verify"), await annThere.Get("/healthz?deep=1"),
        ];
        var page = await wiki.Authorize(annThere);

        Assert.All(replies, reply => reply.ExpectError(503, "temporarily_unavailable"));
        Assert.Contains("Nothing is lost", page.Expect(503).Words);
        (await annThere.Get("/healthz")).Expect(200);
        service.Relay.Fault = _ => StandIns.Storage.StorageFault.None;
        (await there.Refresh(tokens)).Expect(200);
        (await annThere.Get("/api/public/session")).Expect(200);
    }

    private static async Task Holds(TestApp wiki, Outcome outcome, Func<Task<Reply>> again)
    {
        if (outcome.Acknowledged)
        {
            (await wiki.UserInfo(new Tokens(outcome.Reply!))).Expect(200);
            (await wiki.Refresh(new Tokens(outcome.Reply!))).Expect(200);
        }

        Assert.Equal(outcome.Wrote("grants") ? "invalid_grant" : null, (await again()).Error);
    }
}
