using Sso.Functions.Identity;
using Sso.Functions.Identity.Audit;

namespace Sso.Tests.Administration;

public sealed class ChartTests
{
    [Fact]
    public async Task Each_event_counts_once_on_its_day_and_a_view_then_reads_none_of_them()
    {
        await using var service = await TestService.Start();
        service.Clock.SetUtcNow(new DateTimeOffset(service.Clock.GetUtcNow().UtcDateTime.Date.AddHours(36), TimeSpan.Zero));
        await Record(AuditAction.SignedIn, 120);
        service.Clock.Advance(TimeSpan.FromDays(1));
        await Record(AuditAction.SignInFailed, 2);
        service.Clock.Advance(TimeSpan.FromHours(1));
        await service.Admin.SignIn();

        Assert.Contains("yet to be counted", (await View()).Words);
        await Task.WhenAll(View(), service.RunTimers(), View(), service.RunTimers());
        Assert.Equal(["1 2", "120 0", "0 0"], NewestDays(await View()));

        service.Clock.Advance(TimeSpan.FromMinutes(5));
        await service.RunTimers();
        Reply page = null!;
        var calls = await service.Storage.During(async () => page = await View());
        Assert.Equal(["1 2", "120 0", "0 0"], NewestDays(page));
        Assert.DoesNotContain("yet to be counted", page.Words);
        Assert.Contains(calls, call => call.Url.AbsolutePath.Contains("audit"));
        Assert.DoesNotContain(calls, call => call.Body?.ToString().Contains("keepUntil") == true);

        Task<Reply> View() => service.Admin.Open("/console/activity");

        Task Record(string action, int times) => Parallel.ForAsync(0, times, async (_, _) =>
            await service.Get<AuditLog>().Record(action, "ann@example.com", new Caller("192.0.2.1", "192.0.2.1", null), null, null, null));
    }

    private static IEnumerable<string> NewestDays(Reply page) =>
        page.Page.QuerySelectorAll("tbody tr").Take(3).Select(row => string.Join(' ', row.QuerySelectorAll("td").Select(cell => cell.TextContent)));
}
