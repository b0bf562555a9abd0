namespace Sso.Tests.SignIn;

public sealed class SessionTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task A_session_lasts_thirty_days_from_its_last_use()
    {
        await Ann.SignIn();
        for (var month = 0; month < 2; month++)
        {
            Pass(TimeSpan.FromDays(29));
            Assert.NotNull((await Wiki.Authorize(Ann, new { prompt = "none" })).Query("code"));
        }

        Pass(TimeSpan.FromDays(30));
        Assert.Equal("login_required", (await Wiki.Authorize(Ann, new { prompt = "none" })).Error);
    }

    [Fact]
    public async Task Signing_in_again_replaces_the_cookies_and_keeps_the_sid()
    {
        var before = await Wiki.SignIn(Ann);
        var (session, token) = (Ann.Cookie("sso_session"), Ann.Cookie("sso_token"));

        await Ann.SignIn();

        Assert.NotEqual(token, Ann.Cookie("sso_token"));
        (await Ann.Get("/api/public/session", ("Cookie", $"sso_session={session}"))).Expect(401);
        Assert.Equal(before.IdClaim("sid"), (await Wiki.SignIn(Ann)).IdClaim("sid"));
        (await Wiki.Refresh(before)).Expect(200);
    }

    [Fact]
    public async Task Another_user_in_the_same_browser_logs_the_old_session_out()
    {
        var (hers, bob) = (await Wiki.SignIn(Ann), Service.NewPerson("bob"));

        await Ann.Post("/api/public/request-magic-link", new { email = bob.Email });
        await Ann.Open((await bob.SignInMail()).Link);

        Assert.Equal(bob.Email, (await Ann.Session())["user.email"]);
        (await Wiki.Refresh(hers)).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task The_session_is_found_among_malformed_cookies()
    {
        await Ann.SignIn();

        (await Ann.Get("/api/public/session",
            ("Cookie", $$"""x=1; z={"a":"b c"}; sso_session={{Ann.Cookie("sso_session")}}; y={"a":"b c"}"""))).Expect(200);
    }

    [Fact]
    public async Task The_shared_cookie_cannot_stand_in_for_the_session_cookie()
    {
        await Ann.SignIn();
        var token = Ann.Cookie("sso_token");

        var reply = await Ann.Open(Wiki.AuthorizeUrl(new { prompt = "none" }), ("Cookie", $"sso_token={token}; sso_session={token}"));

        Assert.Equal("login_required", reply.Error);
    }

    [Fact]
    public async Task Cookies_are_Lax_on_loopback_and_Secure_over_HTTPS()
    {
        await using var secure = await TestService.Start(("Sso__Issuer", "https://sso.example.com"));

        Assert.All(await CookiesOf(Ann), cookie => Assert.Matches("(?i)^sso_(?!.*; secure)(?=.*; httponly)(?=.*samesite=lax)", cookie));
        Assert.All(await CookiesOf(secure.NewPerson()), cookie =>
            Assert.Matches("(?i)^(__Host-sso_(?!token)|sso_token=)(?=.*; secure)(?=.*; httponly)(?=.*samesite=none)", cookie));

        static async Task<IEnumerable<string>> CookiesOf(Person person)
        {
            var cookies = (await person.EnterPin((await person.AskForMail()).Pin)).SetCookies;
            Assert.True(cookies.Count >= 2);
            return cookies;
        }
    }

    [Fact]
    public async Task A_disabled_user_is_refused_on_every_way_in_and_enabling_revives_nothing()
    {
        await Ann.Register();
        var tokens = await Wiki.SignIn(Ann, new { scope = "offline_access" });

        await Admin.Disable(Ann);

        (await Ann.LogIn()).Expect(403);
        (await Ann.EnterPin((await Ann.AskForMail()).Pin)).Expect(403);
        Assert.Contains("disabled", (await Ann.Open((await Ann.AskForMail()).Link)).Words);
        var phone = Ann.OnAnotherDevice();
        await phone.Submit(await phone.Open((await Ann.AskForMail()).Link), new { email = Ann.Email });
        await Admin.Enable(Ann);
        Assert.Equal((false, false), (await Ann.IsSignedIn(), await phone.IsSignedIn()));
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
    }

    [Theory]
    [InlineData("Sso__SignUp__Enabled", "false", false)]
    [InlineData("Sso__SignUp__Domains", "team.example", true)]
    public async Task The_sign_up_policy_holds_for_all_but_admins(string setting, string value, bool colleaguesEnter)
    {
        await using var service = await TestService.Start((setting, value));
        var (outsider, colleague) = (service.NewPerson(), service.NewPerson(domain: "team.example"));

        (await outsider.Post("/api/public/request-magic-link", new { email = outsider.Email })).Expect(200);
        (await outsider.Post("/api/public/register", new { email = outsider.Email, password = Person.GoodPassword })).Expect(201);
        (await colleague.Post("/api/public/request-magic-link", new { email = colleague.Email })).Expect(200);

        Assert.Equal([false, false], (await outsider.Inbox()).Select(mail => mail.Text.Contains("token=")));
        Assert.Equal(colleaguesEnter, (await colleague.WaitForMail()).Text.Contains("token="));
        await service.Admin.SignIn();
    }
}
