namespace Sso.Tests.Factors;

public sealed class StepUpTests(ServiceFixture fixture) : FactorStory(fixture)
{
    private Task<TestApp> Payroll() => Service.NewApp(new { name = "Payroll", require_mfa = true, legacy = new[] { "token_in_url" } });

    [Fact]
    public async Task An_app_that_needs_a_second_factor_leads_a_newcomer_through_enrolling_one()
    {
        var payroll = await Payroll();
        var choice = await payroll.Visit(Ann);
        Assert.Equal("access_denied", (await Ann.Press(choice, "Cancel")).Error);

        var (_, codes) = await Phone.Enrol(Ann, await Ann.Press(choice, "authenticator app"));
        var back = await Ann.Press(codes, "continue");

        Assert.Equal("some-state", back.Query("state"));
        Assert.Equal("email otp mfa", AmrOf(new Tokens(await payroll.Exchange(back.Query("code")!))));
    }

    [Fact]
    public async Task An_old_session_signs_in_again_before_it_enrols()
    {
        var payroll = await Payroll();
        await Ann.SignIn();
        Pass(TimeSpan.FromMinutes(11));
        AssertAt("/login", await Ann.Open("/account/authenticator"));
        (await Ann.Post("/account/passkeys/options")).ExpectError(401, "RECENT_SIGN_IN_REQUIRED");

        var choice = await Ann.SignInAt(await Ann.Press(await payroll.Authorize(Ann), "Sign in again"));
        var back = await Ann.Submit(await Ann.Press(choice, "Add a passkey"), new { credential = await new VirtualKey(Service).Create(Ann) });

        Assert.Equal("email hwk user mfa", AmrOf(new Tokens(await payroll.Exchange(back.Query("code")!))));
    }

    [Fact]
    public async Task Every_way_into_the_app_asks_for_the_factor()
    {
        await AnnWithPasskey();
        var (payroll, browser) = (await Payroll(), await AnnByMailElsewhere());
        var tv = await Device.Start(await Device.NewApp(Service, new { require_mfa = true }));

        AssertAt("/login/mfa", await payroll.Authorize(browser));
        AssertAt("/login/mfa", await browser.Open($"/login?redirect={payroll.Origin}/home"));
        AssertAt("/login/mfa", await browser.Open($"/login?appId={payroll.Id}&callback={payroll.Origin}/home"));
        Assert.Equal("/login/mfa", (await browser.PostForm("/device", new { user_code = tv.UserCode, approve = 1 })).Location!.AbsolutePath);
        (await tv.Poll()).ExpectError(400, "authorization_pending");
        Assert.Equal("interaction_required", (await payroll.Authorize(browser, new { prompt = "none" })).Error);
        (await browser.Get($"/api/sso/validate?client_id={payroll.Id}")).Expect(403);
        (await browser.Post("/api/login", new { username = Ann.Email, password = Person.GoodPassword, appId = payroll.Id })).Expect(403);
    }

    [Fact]
    public async Task Turning_it_on_ends_the_tokens_of_sign_ins_without_one()
    {
        var tokens = await Wiki.SignIn(Ann);

        await Admin.Change(Wiki, new { require_mfa = true });

        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task A_step_up_keeps_the_session_and_its_age_but_not_its_cookies()
    {
        var (key, payroll, browser) = (await AnnWithPasskey(), await Payroll(), await AnnByMailElsewhere());
        var (before, copied) = (await Wiki.SignIn(browser), browser.Cookie("sso_session"));
        Pass(TimeSpan.FromMinutes(11));

        var after = new Tokens(await payroll.Exchange((await key.UseAt(browser, await payroll.Authorize(browser))).Query("code")!));

        Assert.Equal((before.IdClaim("sid"), before.IdClaim("auth_time"), "email hwk user mfa"), (after.IdClaim("sid"), after.IdClaim("auth_time"), AmrOf(after)));
        AssertAt("/login", await browser.Open("/account/passkeys"));
        (await Service.NewAgent().Get("/api/public/session", ("Cookie", $"sso_session={copied}"))).Expect(401);
    }

    [Fact]
    public async Task A_step_up_does_not_pass_for_the_fresh_sign_in_that_an_app_asked_for()
    {
        await Ann.SignIn();
        var browser = await AnnByMailElsewhere();
        var phone = await Phone.Enrol(Ann);
        var login = await Wiki.Authorize(browser, new { prompt = "login" });

        var again = await browser.Submit(await browser.Open($"/login/mfa{login.Url.Query}"), new { code = phone.NextCode() });

        AssertAt("/login", again);
        Assert.NotNull((await browser.Submit(await browser.SignInAt(again), new { code = phone.NextCode() })).Query("code"));
    }

    [Fact]
    public async Task Mail_alone_cannot_enrol_around_a_passkey_but_can_replace_a_forgotten_password()
    {
        var key = await AnnWithPasskey();
        var (browser, id) = (await AnnByMailElsewhere(), (await StoredAnn()).Passkeys[0].ShortId());

        foreach (var path in new[] { "passkeys", "passkeys/rename", "passkeys/remove", "authenticator", "authenticator/remove", "authenticator/recovery-codes" })
        {
            Assert.Equal("/login/mfa", (await browser.PostForm($"/account/{path}", new { id, name = "Mine" })).Location!.AbsolutePath);
            (await Ann.PostForm($"/account/{path}", new { id, name = "Mine" }, ("Origin", Wiki.Origin))).Expect(403);
        }

        await browser.Submit(await browser.Open("/login/new-password"), new { password = "another-long-password-7" });
        await Ann.WaitForMail("password was changed");
        AssertAt("/account/authenticator", await key.UseAt(browser, await browser.Open("/account/authenticator")));
    }

    [Fact]
    public async Task Admins_need_one_when_the_setting_says_so()
    {
        await using var service = await TestService.Start(("Sso__SignIn__AdminsNeedMfa", "true"));
        var admin = service.Admin;
        (await admin.Get("/api/admin/oauth-clients")).ExpectError(403, "MFA_REQUIRED");

        await Phone.Enrol(admin, await admin.Press(await admin.Open("/login/mfa"), "authenticator app"));

        (await admin.Get("/api/admin/oauth-clients")).Expect(200);
    }
}
