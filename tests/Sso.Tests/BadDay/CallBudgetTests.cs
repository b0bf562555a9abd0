using Sso.StandIns.Storage;

namespace Sso.Tests.BadDay;

/// <summary>Calls cost money and round trips cost time. Both are counts, so they hold on any machine.</summary>
public class CallBudgetTests : IAsyncLifetime
{
    private TwoInstances service = null!;
    private TestApp wiki = null!;
    private Person ann = null!;
    private Tokens tokens = null!;

    public async ValueTask InitializeAsync()
    {
        service = await TwoInstances.Start();
        wiki = (await service.Healthy.NewApp()).At(service.Relayed);
        tokens = await wiki.SignIn(ann = service.Relayed.NewPerson());
    }

    public ValueTask DisposeAsync() => service.DisposeAsync();

    [Fact]
    public async Task Sign_on_takes_4_calls_in_4_round_trips() => Assert.Equal((4, 4), await Cost(() => wiki.SignIn(ann)));

    [Fact]
    public async Task A_code_from_another_instance_takes_one_more_read_and_no_more_round_trips()
    {
        var code = await wiki.At(service.Healthy).GetCode(service.Healthy.NewPerson());

        Assert.Equal((3, 2), await Cost(async () => (await wiki.Exchange(code)).Expect(200)));
    }

    [Fact]
    public async Task Sign_on_that_also_renews_the_session_takes_5_calls_in_4_round_trips()
    {
        service.Healthy.Clock.Advance(TimeSpan.FromDays(1));
        await wiki.Introspect("warms the apps");

        Assert.Equal((5, 4), await Cost(() => wiki.SignIn(ann)));
    }

    [Fact]
    public async Task Refresh_takes_3_calls_in_2_round_trips_and_2_calls_where_the_token_was_issued()
    {
        tokens = new Tokens(await wiki.At(service.Healthy).Refresh(tokens));

        Assert.Equal((3, 2), await Cost(async () => tokens = new Tokens(await wiki.Refresh(tokens))));
        Assert.Equal((2, 2), await Cost(async () => tokens = new Tokens(await wiki.Refresh(tokens))));
    }

    [Fact]
    public async Task Password_sign_in_takes_8_calls_in_6_round_trips()
    {
        var bob = service.Relayed.NewPerson();
        await bob.Register();

        Assert.Equal((8, 6), await Cost(async () => (await bob.LogIn()).Expect(200)));
    }

    [Fact]
    public async Task What_was_checked_in_the_last_5_seconds_takes_no_call()
    {
        async Task CheckEveryWay()
        {
            (await wiki.UserInfo(tokens)).Expect(200);
            Assert.True(await wiki.IsActive(tokens.AccessToken));
            (await ann.Get("/verify", TestApp.Bearer(tokens.AccessToken))).Expect(200);
            (await ann.Get($"/api/public/validate?client_id={wiki.Id}")).Expect(200);
        }

        service.Healthy.Clock.Advance(TimeSpan.FromSeconds(5));
        await wiki.Introspect("warms the apps");

        Assert.Equal((2, 1), await Cost(CheckEveryWay));
        service.Healthy.Clock.Advance(TimeSpan.FromSeconds(4.9));
        Assert.Equal((0, 0), await Cost(CheckEveryWay));
    }

    [Fact]
    public async Task More_users_mean_no_more_calls_or_rows()
    {
        var admin = service.Healthy.Admin;
        string[] pages =
            ["/api/admin/public-users?limit=5", "/api/admin/public-users?limit=5&q=m", "/api/admin/access-requests?limit=5", "/console/users?limit=5"];
        async Task<List<(int Calls, int Rows)>> CostsWith(int first, int count)
        {
            var rows = Enumerable.Range(first, count).Select(number => $"member{number}@example.com,{wiki.Id},pending\n");
            Assert.Equal($"{count}", (await admin.Post("/api/admin/import", new StringContent($"email,app,status\n{string.Concat(rows)}")))["created"]);
            List<(int, int)> costs = [];
            var views = pages.Select<string, Func<Task>>(page => async () => (await admin.At(service.Relayed).Get(page)).Expect(200));
            foreach (var work in views.Append(() => wiki.SignIn(ann)))
            {
                var calls = await service.Relay.During(work);
                costs.Add((calls.Count, calls.Sum(call => call.RowsRead)));
            }

            return costs;
        }

        Assert.Equal(await CostsWith(0, 60), await CostsWith(60, 120));
    }

    [Fact]
    public async Task Only_the_export_scans_a_table()
    {
        var admin = service.Healthy.Admin.At(service.Relayed);
        async Task<bool> Scans(string page) => (await service.Relay.During(async () => (await admin.Get(page)).Expect(200))).Any(call => call.IsScan);
        string[] pages =
        [
            "/console", "/console?q=a", "/console/users", "/console/users?q=a", "/console/admins", "/console/apps", $"/console/apps/{wiki.Id}/people",
            "/console/audit", "/console/activity", "/api/admin/public-users?q=a", "/api/admin/access-requests", "/account",
        ];

        await Assert.AllAsync(pages, async page => Assert.False(await Scans(page), page));
        Assert.True(await Scans("/api/admin/export"));
    }

    private async Task<(int Calls, int InARow)> Cost(Func<Task> work)
    {
        // Long enough that calls made side by side overlap, however busy the machine.
        service.Relay.Delay = TimeSpan.FromMilliseconds(500);
        IReadOnlyList<RelayedCall> calls = await service.Relay.During(work);
        return (calls.Count, calls.Select(call => call.Depth).DefaultIfEmpty().Max());
    }
}
