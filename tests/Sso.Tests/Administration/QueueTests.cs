using AngleSharp.Html.Dom;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Administration;

public sealed class QueueTests(ServiceFixture fixture) : ConsoleStory(fixture)
{
    [Fact]
    public async Task The_mail_leads_an_approver_to_the_request_and_opening_it_decides_nothing()
    {
        var app = await Service.NewApp(new { access = "approval", approvers = new[] { Ann.Email } });
        var bob = await Asks(app);
        var link = (await Ann.WaitForMail("Access request")).Link;

        var page = await Ann.SignInAt(await Ann.Open(link));
        Assert.Contains(bob.Email, page.Words);
        Assert.Equal("pending", (await Permissions(bob))["apps.0.status"]);

        var until = Service.Clock.GetUtcNow().AddDays(3).ToString("yyyy-MM-dd");
        var done = await Ann.Press(page, "Approve", new Dictionary<string, string> { [$"role:{app.Id}"] = "admin", ["until"] = until });
        Assert.Contains("Approved 1 request.", done.Words);
        Assert.Equal("admin", (await app.SignIn(bob)).IdClaim("role"));
        Assert.Equal($"{until}T23:59:59Z", (await Permissions(bob))["apps.0.expiresAt"]);
        Assert.Contains("already been decided", (await Ann.Open(link)).Words);
    }

    [Fact]
    public async Task An_approver_neither_sees_nor_decides_the_requests_of_other_apps()
    {
        var (own, other) = (await Service.NewApp(new { access = "approval", approvers = new[] { Ann.Email } }), await Service.NewApp(new { access = "approval" }));
        var (bob, eve) = (await Asks(own), await Asks(other));
        await Ann.SignIn();

        var queue = await Ann.Open("/console");
        Assert.Contains(bob.Email, queue.Words);
        Assert.DoesNotContain(eve.Email, queue.Text);
        (await Ann.Open($"/console/requests?user={eve.Id}&app={other.Id}")).Expect(403);
        Assert.DoesNotContain(eve.Email, (await Ann.Open($"/console/requests?user={eve.Id}&app={own.Id}")).Text);
        (await Ann.PostForm("/console/requests/approve", new { request = $"{eve.Id}/{other.Id}", confirmed = 1 })).Expect(403);
    }

    [Fact]
    public async Task Denying_in_bulk_asks_first_and_spares_a_request_that_was_approved_meanwhile()
    {
        var app = await Service.NewApp(new { access = "approval" });
        Person[] people = [await Asks(app, "bulk"), await Asks(app, "bulk"), await Asks(app, "bulk")];
        var queue = await Admin.Open("/console/requests?q=bulk");
        Assert.Contains("Tick the requests", (await Admin.Press(queue, "Deny selected")).Expect(400).Words);
        queue.Page.QuerySelectorAll("[type=checkbox][name=request]").Cast<IHtmlInputElement>().ToList().ForEach(box => box.IsChecked = true);

        var review = await Admin.Press(queue, "Deny selected");
        await Admin.Approve(people[0], app);
        var done = await Admin.Press(review, "Deny 3 requests", new { reason = "Staff only" });

        Assert.Contains("Denied 2 requests. 1 request had already been decided", done.Words);
        Assert.Equal(["approved", "revoked", "revoked"], (await Task.WhenAll(people.Select(Permissions))).Select(reply => reply["apps.0.status"]));
        await people[2].WaitForMail("Staff only");
    }

    [Fact]
    public async Task A_past_end_date_is_refused_in_place()
    {
        var bob = await Asks(await Service.NewApp(new { access = "approval" }));

        var refused = await Admin.Submit(await Admin.Open($"/console?q={bob.Email}"), new { until = "2020-01-01" });

        Assert.Contains("The end date has passed", refused.Expect(400).Words);
        Assert.Equal("pending", (await Permissions(bob))["apps.0.status"]);
    }

    [Fact]
    public async Task An_address_that_nobody_proved_is_marked_and_a_name_stays_text()
    {
        var app = await Service.NewApp(new { access = "approval" });
        var user = await Service.Get<UserStore>().FindOrCreate(new LinkedIdentity("line", "U1", "ceo@example.com"), "<img src=x>");
        (await Admin.Post($"/api/admin/app-permissions/{user.Id}", new { clientId = app.Id, status = "pending" })).Expect(200);

        Reply[] pages =
        [
            await Admin.Open("/console?q=ceo"),
            await Admin.Open($"/console/requests?user={user.Id}&app={app.Id}"),
            await Admin.PostForm("/console/requests/approve", new { request = $"{user.Id}/{app.Id}" }),
            await Admin.Open($"/console/apps/{app.Id}/people"),
        ];

        Assert.All(pages, page => Assert.Contains("<img src=x>ceo@example.com Unverified", page.Words));
    }
}
