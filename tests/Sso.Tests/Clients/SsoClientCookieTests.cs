namespace Sso.Tests.Clients;

/// <summary>/sso-client.js in an app that uses cookie SSO.</summary>
public sealed class SsoClientCookieTests(BrowserStory.WatchedService service) : BrowserStory(service)
{
    private const string BecomeVisible = "document.dispatchEvent(new Event('visibilitychange'))";
    private TestApp app = null!;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        app = await Service.NewApp(new { redirect_uris = new[] { $"{Site.Origin}/" } });
        Site.Html = $$"""
            <script src="{{Service.Issuer}}/sso-client.js"></script>
            <script>
              const sso = new SSOClient('{{Service.Issuer}}');
              const note = text => document.body.append(`[${text}]`);
              const stopWatching = sso.watchSession(session => note(session.user?.role ?? session.error.code), error => note(error.code));
            </script>
            """;
    }

    [Fact]
    public async Task A_page_signs_in_comes_back_to_its_own_address_and_signs_out_without_a_preflight()
    {
        var address = $"{Site.Origin}/notes?a=1&b=2#top";
        var page = await Browser.Open(address);
        await page.Shows("[UNAUTHORIZED]");

        await page.EvaluateAsync("sso.redirectToLogin()");
        await Ann.SignInAt(page);

        await page.Shows("[user]");
        Assert.Equal(address, page.Url);
        Assert.Equal(Ann.Email, await page.EvaluateAsync<string>("sso.validateSession().then(session => session.user.email)"));

        await page.EvaluateAsync("void sso.logout()");
        await page.Shows("[UNAUTHORIZED]");
        AssertNoPreflight();
    }

    [Fact]
    public async Task Cancelling_or_going_back_is_not_taken_for_withheld_cookies()
    {
        var page = await Browser.Open(Site.Origin);
        await page.EvaluateAsync("sso.redirectToLogin()");
        await page.Press("Cancel");
        await page.Shows("[UNAUTHORIZED]");

        await page.EvaluateAsync("sso.redirectToLogin()");
        await page.Shows("Cancel");
        await page.GoBackAsync();
        await page.Shows("[UNAUTHORIZED]");
    }

    [Fact]
    public async Task Watching_checks_every_five_minutes_and_when_the_tab_becomes_visible_and_reports_only_changes()
    {
        await GiveBrowserASession();
        await Browser.Clock.InstallAsync();
        var page = await Browser.Open(Site.Origin);
        await page.Shows("[user]");

        await page.RunAndWaitForRequestFinishedAsync(() => page.EvaluateAsync(BecomeVisible));
        await Service.Admin.Approve(Ann, app, "admin");
        await Browser.Clock.FastForwardAsync("05:00");
        await page.Shows("[user][admin]");

        Traffic.IsDown = true;
        await page.EvaluateAsync(BecomeVisible);
        await page.Shows("[admin][UNAVAILABLE]");

        Traffic.IsDown = false;
        await Service.Admin.Revoke(Ann, app);
        await page.EvaluateAsync(BecomeVisible);
        await page.Shows("[APP_ACCESS_REVOKED]");
        Assert.Equal("[user][admin][UNAVAILABLE][APP_ACCESS_REVOKED]", (await page.InnerTextAsync("body")).Trim());

        Traffic.Requests.Clear();
        await page.EvaluateAsync($"stopWatching(); {BecomeVisible}");
        await Browser.Clock.FastForwardAsync("05:00");
        await page.EvaluateAsync("sso.validateSession()");
        Assert.Equal(1, Traffic.Count("GET /api/sso/validate"));
    }
}
