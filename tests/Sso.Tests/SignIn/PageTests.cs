namespace Sso.Tests.SignIn;

/// <summary>The pages, without JavaScript.</summary>
public sealed class PageTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Theory]
    [InlineData("link")]
    [InlineData("PIN")]
    [InlineData("password")]
    [InlineData("registration")]
    [InlineData("forgotten password")]
    public async Task Every_way_in_keeps_state_nonce_and_challenge(string way)
    {
        await (way.Contains("password") ? Ann.OnAnotherDevice().Register() : Task.CompletedTask);
        var login = await Wiki.Authorize(Ann, new { state = "a+b &=#%\"", nonce = "n ü" });
        var credentials = new { email = Ann.Email, password = Person.GoodPassword };

        var back = way switch
        {
            "link" => await ThenOpenLink(await Ann.Submit(login, new { email = Ann.Email })),
            "PIN" => await Ann.SignInAt(login),
            "password" => await Ann.Submit(await Ann.Press(login, "password"), credentials),
            "registration" => await ThenEnterPin(await Ann.Submit(await Ann.Press(login, "Create an account"), credentials)),
            _ => await Ann.Submit(
                await Ann.SignInAt(await Ann.Press(await Ann.Press(login, "password"), "Forgot")), new { password = "walnut-harbour-7" }),
        };

        Assert.Equal("a+b &=#%\"", back.Query("state"));
        (await Wiki.Exchange(back.Query("code")!, new { code_verifier = new string('x', 43) })).ExpectError(400, "invalid_grant");
        Assert.Equal("n ü", new Tokens(await Wiki.Exchange(back.Query("code")!)).IdClaim("nonce"));
    }

    [Fact]
    public async Task A_hint_with_a_plus_stays_whole_and_is_its_own_user()
    {
        var (tagged, plain) = (new Person(Service, "a+tag@example.com"), new Person(Service, "a@example.com"));

        var pinPage = await tagged.Submit(await Wiki.Authorize(tagged, new { login_hint = tagged.Email }));
        var back = await tagged.Submit(pinPage, new { pin = (await tagged.SignInMail()).Pin });

        var tokens = new Tokens(await Wiki.Exchange(back.Query("code")!));
        Assert.Contains(tagged.Email, pinPage.Words);
        Assert.Equal(tagged.Email, tokens.IdClaim("email"));
        Assert.NotEqual(tokens.IdClaim("sub"), (await Wiki.SignIn(plain)).IdClaim("sub"));
    }

    [Fact]
    public async Task The_Back_button_and_a_form_sent_twice_go_on_to_the_app()
    {
        var login = await Wiki.Authorize(Ann);
        var pinPage = await Ann.Submit(login, new { email = Ann.Email });
        await ThenEnterPin(pinPage);

        Assert.NotNull((await ThenEnterPin(pinPage)).Query("code"));
        Assert.NotNull((await Ann.Open(pinPage.Url.AbsoluteUri)).Query("code"));
        Assert.NotNull((await Ann.Open(login.Url.AbsoluteUri)).Query("code"));
    }

    [Fact]
    public async Task The_Back_button_goes_on_to_the_app_after_a_resend_too()
    {
        var pinPage = await Ann.Press(await Ann.Submit(await Wiki.Authorize(Ann), new { email = Ann.Email }), "Send");
        await ThenEnterPin(pinPage);

        Assert.NotNull((await Ann.Open(pinPage.Url.AbsoluteUri)).Query("code"));
        Assert.NotNull((await ThenEnterPin(pinPage)).Query("code"));
    }

    [Fact]
    public async Task A_resent_registration_mail_keeps_the_password()
    {
        var pinPage = await Ann.Submit(await Ann.Open("/login/register"), new { email = Ann.Email, password = Person.GoodPassword });

        var again = await Ann.Press(pinPage, "Send");
        await ThenEnterPin(again);

        Assert.Contains("sent a new mail", again.Words);
        Assert.Equal(2, (await Ann.Inbox()).Count);
        (await Ann.LogIn()).Expect(200);
    }

    [Fact]
    public async Task A_resent_reset_mail_still_leads_to_a_new_password()
    {
        await Ann.OnAnotherDevice().Register();

        var again = await Ann.Press(await Ann.Submit(await Ann.Open("/login/forgot"), new { email = Ann.Email }), "Send");

        Assert.Contains("Choose a new password", (await ThenEnterPin(again)).Words);
    }

    [Fact]
    public async Task An_error_shows_at_its_field_and_keeps_what_was_typed_but_the_password()
    {
        var page = (await Ann.Submit(
            await Ann.Open("/login/register"), new { name = "<b>Ann</b>", email = Ann.Email, password = "password" })).Expect(400);

        Assert.Equal("password", page.Page.QuerySelector("[aria-invalid]")!.GetAttribute("name"));
        Assert.Equal(
            ["<b>Ann</b>", Ann.Email, null], page.Page.QuerySelectorAll(".field input").Select(input => input.GetAttribute("value")));
    }

    [Fact]
    public async Task An_apps_name_stays_text_in_pages_and_mail()
    {
        var app = await Service.NewApp(new { name = "<img src=x> & Co" });

        var login = await app.Authorize(Ann);
        await Ann.Submit(login, new { email = Ann.Email });

        Assert.Contains("Sign in to <img src=x> & Co", login.Words);
        Assert.Equal("Sign in to <img src=x> & Co", (await Ann.SignInMail()).Subject);
        Assert.DoesNotContain("<img", (await Ann.SignInMail()).Html + (await Ann.Get("/dev/mail")).Text);
    }

    private async Task<Reply> ThenEnterPin(Reply pinPage) => await Ann.Submit(pinPage, new { pin = (await Ann.SignInMail()).Pin });

    private async Task<Reply> ThenOpenLink(Reply pinPage)
    {
        pinPage.Expect(200);
        return await Ann.Open((await Ann.SignInMail()).Link);
    }
}
