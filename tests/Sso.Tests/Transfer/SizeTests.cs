using System.Diagnostics;
using System.Text;

namespace Sso.Tests.Transfer;

public sealed class SizeTests(ServiceFixture fixture) : Story(fixture)
{
    [Fact]
    public async Task A_new_user_with_an_id_costs_five_storage_calls()
    {
        await Admin.Import(Users("warm", 1));

        var calls = await Service.Storage.During(() => Admin.Import(Users("cost", 20)));

        Assert.Equal(20 * 5, calls.Count(call => !call.Url.AbsolutePath.Contains("$batch") && !call.Url.AbsolutePath.Contains(Admin.Id)));
    }

    [Fact]
    public async Task When_time_runs_out_the_reply_says_so_and_where_to_go_on()
    {
        await Admin.Export();
        var file = Users("slow", 40);

        Service.Clock.AutoAdvanceAmount = TimeSpan.FromSeconds(20);
        var first = await Admin.Import(file);
        Service.Clock.AutoAdvanceAmount = TimeSpan.Zero;

        Assert.Contains("Time ran out", first["errors.0.message"]);
        (await Admin.Import(Encoding.UTF8.GetBytes(Users("other", 40)), $"cursor={first["nextCursor"]}")).Expect(400);
        (await Admin.Import(file, $"cursor={first["nextCursor"]}")).ExpectCounts(created: 40 - int.Parse(first["created"]!));
    }

    [Fact]
    public async Task Too_many_records_are_refused_before_any_is_stored()
    {
        (await Admin.Import(Encoding.UTF8.GetBytes(Users("many", 50_001)))).Expect(413);

        Assert.Null(await Admin.FindUser("many"));
    }

    [Fact]
    public async Task Ten_thousand_users_go_in_and_come_out()
    {
        TestRun.RequireLongTests();
        var (file, watch) = (Users("crowd", 10_000), Stopwatch.StartNew());

        (await Admin.Import(file)).ExpectCounts(created: 10_000);
        var imported = watch.Elapsed;
        var export = await Admin.Export();

        TestContext.Current.TestOutputHelper!.WriteLine($"Import: {imported}. Export: {watch.Elapsed - imported}, {export.Length} characters.");
        Assert.Equal(10_000, export.Split('\n').Count(line => line.Contains("\"id\":\"crowd")));
    }

    private static string Users(string prefix, int count) => "id,email,name,password_hash\n"
        + string.Join('\n', Enumerable.Range(0, count).Select(number => $"{prefix}{number},{prefix}{number}@example.com,{prefix},{Transfers.Bcrypt}"));
}
