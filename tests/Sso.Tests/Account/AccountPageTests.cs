using Sso.Functions.Hosting;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Account;

public sealed class AccountPageTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task A_stranger_signs_in_and_arrives_at_the_account_page()
    {
        var page = await Ann.SignInAt(await Ann.Open("/account"));

        Assert.Equal("/account", page.Expect(200).Url.AbsolutePath);
        Assert.Contains(Ann.Email, page.Words);
    }

    [Fact]
    public async Task The_launcher_lists_what_she_may_use_and_what_she_waits_for()
    {
        var (approved, pending) = (await Service.NewApp(new { access = "approval" }), await Service.NewApp(new { access = "approval" }));
        var (revoked, disabled, uninvited) = (await Service.NewApp(), await Service.NewApp(), await Service.NewApp(new { access = "invite" }));
        await pending.Visit(Ann);
        await Admin.Approve(Ann, approved, "admin");
        await Admin.Revoke(Ann, revoked);
        await Admin.Change(disabled, new { status = "disabled" });

        var page = (await Ann.Open("/account")).Page;

        var tiles = page.QuerySelectorAll(".account-apps a").ToDictionary(tile => tile.GetAttribute("href")!, tile => tile.TextContent);
        Assert.Contains("Role: admin", tiles[approved.Origin]);
        Assert.Contains("Open to you", tiles[Wiki.Origin]);
        Assert.All([pending, revoked, disabled, uninvited], app => Assert.DoesNotContain(app.Origin, tiles.Keys));
        Assert.Equal(pending.Name, Assert.Single(page.QuerySelectorAll("#apps .account-rows strong")).TextContent);
    }

    [Fact]
    public async Task A_new_name_reaches_the_apps_and_stays_text()
    {
        var tokens = await Wiki.SignIn(Ann);

        var page = await Ann.Submit(await Ann.Open("/account"), new { name = " <b>Ann</b> " });

        Assert.Contains("Hello, <b>Ann</b>", page.Words);
        Assert.Equal("<b>Ann</b>", (await Wiki.UserInfo(tokens))["name"]);
        Assert.Contains("Enter a name", (await Ann.Submit(page, new { name = " " })).Expect(400).Words);
    }

    [Fact]
    public async Task Ending_a_session_ends_its_tokens_and_no_others()
    {
        var (phone, here) = (Ann.OnAnotherDevice(), await Wiki.SignIn(Ann));
        phone.Headers["User-Agent"] = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Mobile Safari/604.1";
        var there = await Wiki.SignIn(phone);

        var page = await Ann.Press(await Ann.Open("/account"), "End session of Safari on iPhone");

        Assert.DoesNotContain("iPhone", page.Words);
        Assert.False(await phone.IsSignedIn());
        (await Wiki.Refresh(there)).ExpectError(400, "invalid_grant");
        (await Wiki.Refresh(here)).Expect(200);
    }

    [Fact]
    public async Task Signing_out_everywhere_else_ends_offline_tokens_too()
    {
        var phone = Ann.OnAnotherDevice();
        var offline = await Wiki.SignIn(phone, new { scope = "openid offline_access" });
        await Ann.SignIn();

        await Ann.Press(await Ann.Open("/account"), "everywhere else");

        Assert.Equal((true, false), (await Ann.IsSignedIn(), await phone.IsSignedIn()));
        (await Wiki.Refresh(offline)).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task Nobody_ends_another_users_session()
    {
        var (bob, tokens) = (Service.NewPerson(), await Wiki.SignIn(Ann));
        await bob.SignIn();

        await bob.PostForm($"/account/sessions/{tokens.IdClaim("sid")}/end", new { });

        Assert.True(await Wiki.IsActive(tokens.AccessToken));
    }

    [Fact]
    public async Task Her_activity_and_download_hold_her_facts_but_no_secret_and_nothing_of_an_admins()
    {
        await Ann.Register();
        await Ann.OnAnotherDevice().LogIn("not-her-password");
        await Admin.Approve(Ann, Wiki);
        var stored = await Service.Get<UserStore>().Get(Ann.Id);

        var (activity, data) = (await Ann.Open("/account/activity"), await Ann.Open("/account/data"));

        Assert.Equal(
            [$"Access to {Wiki.Name} approved", "A sign-in failed: wrong password", "Signed in with a password"],
            activity.Page.QuerySelectorAll(".account-events span").Select(entry => entry.TextContent));
        Assert.StartsWith("attachment", data.Header("Content-Disposition"));
        Assert.Equal((Ann.Email, Wiki.Id, "access_approved", null), (data["email"], data["apps.0.clientId"], data["activity.0.action"], data["activity.0.ip"]));
        Assert.All([stored.PasswordHash!, stored.Sessions[0].CookieHash, stored.Sessions[0].SharedCookieHash, Admin.Email], text => Assert.DoesNotContain(text, data.Text));
    }

    [Fact]
    public async Task Deleting_asks_first_ends_everything_and_forgets_no_revocation()
    {
        var (payroll, tokens) = (await Service.NewApp(), await Wiki.SignIn(Ann));
        await Admin.Revoke(Ann, payroll);
        var question = await Ann.Press(await Ann.Open("/account"), "Delete my account");
        (await Ann.Submit(question, new { confirm = "no" })).Expect(400);
        Assert.True(await Ann.IsSignedIn());

        Assert.Contains("is deleted", (await Ann.Submit(question, new { confirm = "Delete" })).Words);

        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        await Ann.WaitForMail("account was deleted");
        Assert.Contains("Access Denied", (await payroll.Visit(Ann)).Words);
        Assert.NotEqual(tokens.IdClaim("sub"), Ann.Id);
    }

    [Fact]
    public async Task The_last_super_admin_can_neither_leave_nor_move_away_from_the_role()
    {
        var deleting = await Admin.Submit(await Admin.Open("/account/delete"), new { confirm = "delete" });
        var moving = await Admin.Submit(await Admin.Open("/account/address"), new { email = Ann.Email });

        Assert.All([deleting, moving], page => Assert.Contains("last super-admin", page.Expect(409).Words));
    }

    [Fact]
    public async Task No_other_origin_writes_to_an_account_not_even_an_apps()
    {
        await Ann.SignIn();
        var routes = FunctionCatalog.All.Select(function => function.Trigger<Microsoft.Azure.Functions.Worker.HttpTriggerAttribute>())
            .Where(trigger => trigger?.Route?.StartsWith("account/") == true && trigger.Methods!.Contains("post")).ToList();

        Assert.NotEmpty(routes);
        foreach (var route in routes)
        {
            (await Ann.PostForm($"/{route!.Route}", new { name = "Eve", confirm = "delete" }, ("Origin", Wiki.Origin))).Expect(403);
        }
    }
}
