using Azure.Data.Tables;

namespace Sso.Tests.BadDay;

/// <summary>Azure may answer a query with no rows and a continuation. Azurite never does.</summary>
public class EmptyPageTests
{
    [Fact]
    public async Task An_empty_page_cuts_no_list_backup_or_sweep_short()
    {
        await using var service = await TwoInstances.Start();
        var (admin, ann) = (service.Healthy.Admin, service.Healthy.NewPerson("ann"));
        var payroll = await admin.CreateApp(new { access = "approval" });
        await payroll.Visit(ann);
        service.Relay.SendsEmptyPages = true;
        string[] lists = ["public-users", "public-users?q=ann", "access-requests", "audit-logs", $"audit-logs?userId={ann.Id}", "export", "export?format=csv"];

        foreach (var list in lists)
        {
            Assert.Contains(ann.Email, (await admin.At(service.Relayed).Get($"/api/admin/{list}")).Expect(200).Text);
        }

        var inboxes = new TableClient(service.Healthy.ConnectionString, "inboxes");
        Assert.NotEmpty(inboxes.Query<TableEntity>());
        service.Healthy.Clock.Advance(TimeSpan.FromDays(2));
        await service.Relayed.RunTimers();
        Assert.Empty(inboxes.Query<TableEntity>());
    }
}
