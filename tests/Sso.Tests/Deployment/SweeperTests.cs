using Azure.Data.Tables;

namespace Sso.Tests.Deployment;

public sealed class SweeperTests
{
    [Fact]
    public async Task What_has_expired_goes_and_the_rest_stays()
    {
        await using var service = await TestService.Start(("Sso__RateLimits__Enabled", "true"));
        var (ann, bob, wiki) = (service.NewPerson("ann"), service.NewPerson("bob"), await service.NewApp());
        await wiki.SignIn(ann);
        await wiki.SignIn(bob);
        await service.Admin.Revoke(bob, wiki);
        await service.NewPerson("absent").AskForMail();
        await service.NewPerson("cat").Register();
        string[] shortLived = ["grants", "inboxes", "counters", "audit"];
        Assert.All(await Task.WhenAll(shortLived.Select(table => Rows(service, table))), Assert.NotEmpty);

        service.Clock.Advance(TimeSpan.FromDays(91));
        await service.RunTimers();

        Assert.All(await Task.WhenAll(shortLived.Select(table => Rows(service, table))), Assert.Empty);
        Assert.DoesNotContain(await Rows(service, "users"), user => user.ContainsKey("SweepAt"));
        var id = ann.Id;
        Assert.Equal(id, (await wiki.SignIn(ann)).IdClaim("sub"));
        Assert.Contains("Access Denied", (await wiki.Visit(bob)).Words);
    }

    [Fact]
    public async Task A_live_session_its_refresh_token_and_an_unread_mail_outlast_a_sweep()
    {
        await using var service = await TestService.Start();
        var (ann, bob, wiki) = (service.NewPerson("ann"), service.NewPerson("bob"), await service.NewApp());
        var tokens = await wiki.SignIn(ann);
        service.Clock.Advance(TimeSpan.FromDays(29));
        var mail = await bob.AskForMail();
        service.Clock.Advance(TimeSpan.FromMinutes(9));

        await service.RunTimers();

        Assert.True(await ann.IsSignedIn());
        (await wiki.Refresh(tokens)).Expect(200);
        (await bob.EnterPin(mail.Pin)).Expect(200);
    }

    [Fact]
    public async Task A_run_is_bounded_and_the_next_goes_on_from_there_on_any_instance()
    {
        await using var service = await TestService.Start(("Sso__Storage__SweepRowsPerRun", "10"));
        await using var other = await service.StartSecondInstance();
        var backlog = await ExpiredRows.Plant(service.ConnectionString, 15, service.Clock.GetUtcNow(), partition: "b");

        await service.RunTimers();
        Assert.Equal(5, await backlog.Remaining());

        // A run that started from the top would spend itself on these.
        var newer = await ExpiredRows.Plant(service.ConnectionString, 10, service.Clock.GetUtcNow(), partition: "a");
        await other.RunTimers();
        Assert.Equal((0, 10), (await backlog.Remaining(), await newer.Remaining()));

        await service.RunTimers();
        Assert.Equal(0, await newer.Remaining());
    }

    private static async Task<List<TableEntity>> Rows(TestService service, string table) =>
        await new TableClient(service.ConnectionString, table).QueryAsync<TableEntity>().ToListAsync();
}
