using System.Web;
using Microsoft.Playwright;

namespace Sso.Tests.Clients;

public sealed class SampleTests(RunningSamples samples) : IClassFixture<RunningSamples>, IAsyncLifetime
{
    private readonly Person ann = samples.Service.NewPerson("ann");
    private readonly Admin admin = samples.Service.Admin;
    private IBrowserContext browser = null!;

    public async ValueTask InitializeAsync() => browser = await Chromium.NewProfile();

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? default;

    [Fact]
    public async Task One_sign_in_opens_an_OpenID_Connect_app_and_both_cookie_apps_and_one_logout_closes_all_three()
    {
        var cookieApps = await samples.Start("cookie-todo", apps: 2);
        var reports = await SignInTo("react-express");
        var (planner, checklist) = (await browser.Open(cookieApps[0]), await browser.Open(cookieApps[1]));
        await planner.Shows($"Signed in as {ann.Email}");
        await checklist.Shows($"Signed in as {ann.Email}");

        await planner.GetByLabel("New to-do").FillAsync("Buy <b>milk</b>");
        await planner.Press("Add");
        await planner.Shows("Buy <b>milk</b>");
        await checklist.ReloadAsync();
        await checklist.Shows("Buy <b>milk</b>");
        await checklist.Screenshot("sample-cookie-todo");

        await planner.Press("Sign out");

        await OffersSignIn(planner);
        await TestRun.Eventually(async () => await StatusOf(reports, "/api/me") == 401, "the back-channel logout");
        Assert.Equal(401, await StatusOf(planner, "/api/todos"));
        Assert.Equal(401, await StatusOf(checklist, "/api/todos"));
        foreach (var page in new[] { reports, checklist })
        {
            await page.ReloadAsync();
            await OffersSignIn(page);
        }
    }

    [Fact]
    public async Task The_React_sample_shows_pending_then_the_reports_then_denied()
    {
        var page = await SignInTo("react-express");
        var app = await samples.App("Reports");
        await page.Shows("Access Pending Approval");
        Assert.Equal(403, await StatusOf(page, "/api/reports"));
        await page.Screenshot("sample-react-pending");

        await admin.Approve(ann, app, "admin");
        await page.Press("Refresh tokens");
        await page.Shows("Quarterly revenue");
        await page.Shows("Your role: admin");
        await page.Screenshot("sample-react-approved");

        await admin.Revoke(ann, app);
        await TestRun.Eventually(async () => await StatusOf(page, "/api/reports") == 401, "the back-channel logout");
        await page.ReloadAsync();
        await page.Press("Sign in");
        await page.Shows("Access Denied");
        Assert.Equal(403, await StatusOf(page, "/api/reports"));

        await page.Press("Sign out");
        await OffersSignIn(page);
    }

    [Theory]
    [InlineData("vue-spa", "node")]
    [InlineData("php", "php")]
    public async Task A_sample_signs_in_stays_signed_in_and_signs_out(string name, string tool)
    {
        TestRun.RequireTool(tool);
        var page = await SignInTo(name);
        await page.ReloadAsync();
        await page.Shows(ann.Id);
        await page.Screenshot($"sample-{name}");

        await page.Press("Sign out");

        await OffersSignIn(page);
        Assert.DoesNotContain(await browser.CookiesAsync(), cookie => cookie.Name == "sso_session");
    }

    [Fact]
    public async Task The_API_sample_checks_the_token_its_type_and_the_role()
    {
        TestRun.RequireLongTests();
        var page = await SignInTo("aspnet-api");
        var app = await samples.App("Orders");
        await page.Press("My orders");
        await page.Shows(ann.Id);
        await page.Screenshot("sample-aspnet-api");
        await page.Press("Revenue");
        await page.Shows("403");

        await admin.Approve(ann, app, "admin");
        var arrival = await app.Visit(ann);
        var tokens = new Tokens(await app.Exchange(HttpUtility.ParseQueryString(arrival.Url.Query)["code"]!));
        var forAnotherApp = await (await samples.Service.NewApp()).SignIn(ann);

        (await ann.Get($"{app.Origin}/api/revenue", TestApp.Bearer(tokens.AccessToken))).Expect(200);
        (await ann.Get($"{app.Origin}/api/orders", TestApp.Bearer(tokens.IdToken))).Expect(401);
        (await ann.Get($"{app.Origin}/api/orders", TestApp.Bearer(forAnotherApp.AccessToken))).Expect(401);
        (await ann.Get($"{app.Origin}/api/orders")).Expect(401);
    }

    [Fact]
    public async Task Nginx_serves_the_site_only_while_the_user_has_access()
    {
        TestRun.RequireTool("nginx");
        var address = $"{(await samples.Start("nginx"))[0]}/?a=1&b=2";
        Assert.DoesNotContain("Your first week", (await ann.Get(address)).Expect(401).Text);

        var page = await browser.NewPageAsync();
        await page.GotoAsync(address, new() { WaitUntil = WaitUntilState.Commit });
        await SignIn(page);
        Assert.Equal(address, page.Url);
        await page.Screenshot("sample-nginx");

        await admin.Revoke(ann, await samples.App("Handbook"));
        await page.ReloadAsync(new() { WaitUntil = WaitUntilState.Commit });
        await page.Shows("Access Denied");
    }

    private static Task<int> StatusOf(IPage page, string path) => page.EvaluateAsync<int>("path => fetch(path).then(reply => reply.status)", path);

    private static Task OffersSignIn(IPage page) => page.GetByText("Sign in", new() { Exact = true }).WaitForAsync();

    private async Task<IPage> SignInTo(string sample)
    {
        var page = await browser.Open((await samples.Start(sample))[0]);
        await page.Press("Sign in");
        await SignIn(page);
        return page;
    }

    private async Task SignIn(IPage page)
    {
        await ann.SignInAt(page);
        await page.Shows($"Signed in as {ann.Email}");
        var session = await browser.APIRequest.GetAsync($"{samples.Service.Issuer}/api/public/session");
        ann.Id = JsonNode.Parse(await session.TextAsync())!["user"]!["id"]!.ToString();
    }
}
