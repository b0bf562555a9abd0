namespace Sso.Tests.Factors;

/// <summary>No way in skips an authenticator.</summary>
public sealed class DueFactorTests(ServiceFixture fixture) : FactorStory(fixture)
{
    [Theory]
    [InlineData("PIN")]
    [InlineData("link")]
    [InlineData("link on another device")]
    [InlineData("password")]
    [InlineData("registering again")]
    [InlineData("forgotten password")]
    public async Task Every_page_leads_to_the_code_and_then_on(string way)
    {
        var phone = await AnnWithPhone();
        var browser = Ann.OnAnotherDevice();
        var login = await Wiki.Authorize(browser);
        var page = way switch
        {
            "PIN" => await browser.SignInAt(login),
            "password" => await browser.Submit(await browser.Press(login, "with a password"), new { email = Ann.Email, password = Person.GoodPassword }),
            "registering again" => await ByLink(await browser.Press(login, "Create an account"), new { email = Ann.Email, password = "another-long-password-7" }),
            "forgotten password" => await ByLink(await browser.Press(await browser.Press(login, "with a password"), "Forgot"), new { email = Ann.Email }),
            _ => await ByLink(login, new { email = Ann.Email }),
        };

        AssertAt("/login/totp", page);
        Assert.Null(browser.Cookie("sso_session") ?? browser.Cookie("sso_token"));
        AssertAt("/login", await browser.Open("/login/new-password"));
        AssertAt("/login", await browser.Open("/login/mfa"));
        Assert.Contains("not right", (await browser.Submit(page, new { code = phone.WrongCode })).Expect(401).Words);

        var after = await browser.Submit(page, new { code = phone.NextCode() });
        after = way == "forgotten password" ? await browser.Submit(after, new { password = "another-long-password-7" }) : after;
        Assert.True(way == "link on another device" ? after.Words.Contains("You're signed in") : after.Query("state") == "some-state", after.ToString());
        Assert.EndsWith("otp mfa", AmrOf(await Wiki.SignIn(browser)));

        async Task<Reply> ByLink(Reply form, object fields)
        {
            await browser.Submit(form, fields);
            var link = (await Ann.SignInMail()).Link;
            if (way != "link on another device")
            {
                return await browser.Open(link);
            }

            browser = Ann.OnAnotherDevice();
            return await browser.Submit(await browser.Open(link), new { email = Ann.Email });
        }
    }

    [Theory]
    [InlineData("/api/public/login", 200)]
    [InlineData("/api/admin/login", 200)]
    [InlineData("/login", 401)]
    [InlineData("/api/login", 401)]
    [InlineData("/api/token", 401)]
    public async Task Every_JSON_login_asks_for_the_code(string path, int status)
    {
        var phone = await AnnWithPhone();
        var (app, browser) = (await Service.NewApp(new { legacy = new[] { "token_in_url" } }), Ann.OnAnotherDevice());

        var reply = (await browser.Post(path, new { email = Ann.Email, password = Person.GoodPassword, appId = app.Id })).Expect(status);

        Assert.Equal(("true", "false", null, null), (reply["requiresTotp"], reply["success"], reply["token"], reply["user"]));
        Assert.False(await browser.IsSignedIn());
        Assert.Equal("true", (await browser.EnterCode(phone.NextCode()))["success"]);
        Assert.Equal("pwd otp mfa", AmrOf(await Wiki.SignIn(browser)));
    }

    [Fact]
    public async Task A_passkey_stands_in_for_the_code_but_only_the_users_own()
    {
        var bob = Service.NewPerson("bob");
        await bob.SignIn();
        await AnnWithPhone();
        var (bobs, anns, browser) = (await VirtualKey.Enrol(bob), await VirtualKey.Enrol(Ann), Ann.OnAnotherDevice());
        var page = await Wiki.Visit(browser);

        (await bobs.UseAt(browser, page)).Expect(401);
        var tokens = new Tokens(await Wiki.Exchange((await anns.UseAt(browser, page)).Query("code")!));

        Assert.Equal((Ann.Id, "email hwk user mfa"), (tokens.IdClaim("sub"), AmrOf(tokens)));
    }

    [Fact]
    public async Task A_session_from_before_the_enrolment_cannot_set_a_password_without_the_code()
    {
        await Ann.SignIn();
        var earlier = await AnnByMailElsewhere();
        await Phone.Enrol(Ann);

        AssertAt("/login/mfa", await earlier.Submit(await earlier.Open("/login/new-password"), new { password = Person.GoodPassword }));
        Assert.Null((await StoredAnn()).PasswordHash);
    }

    [Fact]
    public async Task A_new_password_voids_a_sign_in_that_waits_for_its_code()
    {
        var phone = await AnnWithPhone();
        var stranger = Ann.OnAnotherDevice();
        await stranger.LogIn();

        await Ann.Submit(await Ann.Open("/login/new-password"), new { password = "another-long-password-7" });

        (await stranger.EnterCode(phone.NextCode())).ExpectError(401, "SIGN_IN_EXPIRED");
    }

    [Fact]
    public async Task The_form_sent_twice_goes_on_to_the_app()
    {
        var (phone, browser) = (await AnnWithPhone(), Ann.OnAnotherDevice());
        var page = await Wiki.Visit(browser);
        await browser.Submit(page, new { code = phone.NextCode() });

        Assert.NotNull((await browser.Submit(page, new { code = phone.Code })).Query("code"));
    }
}
