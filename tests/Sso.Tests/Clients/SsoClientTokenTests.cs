using Microsoft.Playwright;

namespace Sso.Tests.Clients;

/// <summary>/sso-client.js in a single-page app.</summary>
public sealed class SsoClientTokenTests(BrowserStory.WatchedService service) : BrowserStory(service)
{
    private TestApp app = null!;

    private int Refreshes => Traffic.Count("POST /api/oauth/token") - 1;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        app = await Service.NewApp(new { token_endpoint_auth_method = "none", redirect_uris = new[] { $"{Site.Origin}/callback" } });
        Site.Html = $$"""
            <script src="{{Service.Issuer}}/sso-client.js"></script>
            <script>
              const sso = new SSOClient('{{Service.Issuer}}/', { clientId: '{{app.Id}}', redirectUri: '{{app.RedirectUri}}', scope: 'email offline_access' });
              sso.completeSignIn().then(user => document.body.append(`user: ${user?.email ?? 'nobody'}`), error => document.body.append(error.code));
            </script>
            """;
    }

    [Fact]
    public async Task A_sign_in_finishes_in_the_tab_that_the_mailed_link_opens_and_logout_ends_it_without_a_preflight()
    {
        var first = await Browser.Open($"{Site.Origin}/notes?id=7#top");
        await first.EvaluateAsync("void sso.signIn()");
        await first.Enter("email", Ann.Email);
        var link = (await Ann.SignInMail()).Link;
        await first.Locator("input[name=pin]").WaitForAsync();
        await first.CloseAsync();

        var page = await Browser.Open(link);

        await page.Shows($"user: {Ann.Email}");
        Assert.Equal($"{Site.Origin}/notes?id=7#top", await page.EvaluateAsync<string>("location.href"));
        Assert.Equal(Ann.Email, await page.EvaluateAsync<string>("sso.validateSession().then(session => session.user.email)"));

        var token = await Token(page);
        await page.EvaluateAsync("void sso.logout()");
        await page.Shows("user: nobody");
        (await app.UserInfo(token)).Expect(401);
        Assert.Equal("SIGNED_OUT", await page.EvaluateAsync<string>("sso.fetch('/api').catch(error => error.code)"));
        AssertNoPreflight();
    }

    [Fact]
    public async Task The_token_is_refreshed_five_minutes_before_it_expires_once_for_all_calls_and_tabs()
    {
        await Browser.Clock.InstallAsync();
        IPage[] tabs = [await SignIn(), await Browser.Open(Site.Origin), await Browser.Open(Site.Origin)];
        var old = await Token(tabs[0]);

        await Browser.Clock.FastForwardAsync("50:00");
        Assert.Equal(old, await Token(tabs[1]));

        await Browser.Clock.FastForwardAsync("05:01");
        var tokens = await Task.WhenAll(tabs.Select(tab => tab.EvaluateAsync<string[]>("Promise.all([1, 2, 3, 4].map(sso.getAccessToken))")));

        Assert.NotEqual(old, Assert.Single(tokens.SelectMany(seen => seen).Distinct()));
        Assert.Equal(1, Refreshes);

        await Browser.Clock.FastForwardAsync("55:01");
        await TestRun.Eventually(() => Refreshes == 2, "a refresh that no call asked for");
        AssertNoPreflight();
    }

    [Fact]
    public async Task Fetch_refreshes_after_a_401_and_sends_the_request_once_more()
    {
        var page = await SignIn();
        var old = await Token(page);
        Site.Refuses = token => token == old;

        var echoes = await page.EvaluateAsync<string[]>(
            "Promise.all(['a', 'b', 'c'].map(body => sso.fetch('/api', { method: 'POST', body }).then(async reply => `${reply.status} ${await reply.text()}`)))");

        Assert.Equal(["200 a", "200 b", "200 c"], echoes);
        Assert.Equal(1, Refreshes);

        Site.Refuses = _ => true;
        Site.TokensSeen.Clear();
        Assert.Equal(401, await page.EvaluateAsync<int>("sso.fetch('/api').then(reply => reply.status)"));
        Assert.Equal(2, Site.TokensSeen.Count);
    }

    [Fact]
    public async Task An_outage_signs_nobody_out_but_a_revocation_does()
    {
        await Browser.Clock.InstallAsync();
        var page = await SignIn();
        var old = await Token(page);

        Traffic.IsDown = true;
        await Browser.Clock.FastForwardAsync("56:00");
        Assert.Equal(old, await Token(page));
        await Browser.Clock.FastForwardAsync("05:00");
        Assert.Equal("UNAVAILABLE", await page.EvaluateAsync<string>("sso.getAccessToken().catch(error => error.code)"));

        Traffic.IsDown = false;
        (await app.UserInfo(await Token(page))).Expect(200);

        await Service.Admin.Revoke(Ann, app);
        Assert.False(await page.EvaluateAsync<bool>("sso.validateSession().then(session => session.isValid)"));
        Assert.Null(await page.EvaluateAsync<string?>("sso.getAccessToken()"));
    }

    [Fact]
    public async Task A_code_from_a_sign_in_that_began_elsewhere_is_not_redeemed()
    {
        var strangers = await app.Visit(Service.NewPerson("stranger"));

        var page = await Browser.Open(strangers.Url.AbsoluteUri);

        await page.Shows("INVALID_CALLBACK");
        Assert.Contains("code=", strangers.Url.Query);
        Assert.Equal(0, Traffic.Count("POST /api/oauth/token"));
    }

    [Fact]
    public async Task The_services_refusal_reaches_the_app_by_its_code()
    {
        var page = await Browser.Open(Site.Origin);

        await page.EvaluateAsync("void sso.signIn({ prompt: 'none' })");

        await page.Shows("login_required");
    }

    private static Task<string> Token(IPage page) => page.EvaluateAsync<string>("sso.getAccessToken()");

    private async Task<IPage> SignIn()
    {
        await GiveBrowserASession();
        var page = await Browser.Open(Site.Origin);
        await page.EvaluateAsync("void sso.signIn()");
        await page.Shows($"user: {Ann.Email}");
        return page;
    }
}
