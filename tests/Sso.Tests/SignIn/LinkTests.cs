namespace Sso.Tests.SignIn;

public sealed class LinkTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task A_mail_scanner_gets_no_session_and_spends_nothing()
    {
        var (mail, scanner) = (await StartAt(Wiki), Ann.OnAnotherDevice());

        (await scanner.Send("HEAD", mail.Link)).Expect(200);
        await scanner.Submit(await scanner.Open(mail.Link));

        Assert.False(await scanner.IsSignedIn());
        Assert.NotNull((await Ann.Open(mail.Link)).Query("code"));
    }

    [Fact]
    public async Task On_another_device_the_link_asks_for_the_address_and_signs_in_only_there()
    {
        var (mail, phone) = (await StartAt(Wiki), Ann.OnAnotherDevice());
        var question = await phone.Open(mail.Link);
        Assert.DoesNotContain(Ann.Email, question.Text);

        await phone.Submit(question, new { email = "someone.else@example.com" });
        Assert.False(await phone.IsSignedIn());
        var done = (await phone.Submit(question, new { email = Ann.Email.ToUpperInvariant() })).Expect(200);

        Assert.Equal((true, false), (await phone.IsSignedIn(), await Ann.IsSignedIn()));
        Assert.Contains(
            done.Page.Links, link => link.GetAttribute("href")!.StartsWith(Wiki.Origin) && !link.GetAttribute("href")!.Contains("code="));
        var third = Ann.OnAnotherDevice();
        await third.Submit(question, new { email = Ann.Email });
        Assert.False(await third.IsSignedIn());
        (await Ann.EnterPin(mail.Pin)).Expect(200);
    }

    [Fact]
    public async Task A_link_works_once()
    {
        var mail = await Ann.AskForMail();
        await Ann.Open(mail.Link);
        await Ann.SignOut();

        await Ann.Open(mail.Link);

        Assert.False(await Ann.IsSignedIn());
        (await Ann.EnterPin(mail.Pin)).Expect(401);
    }

    [Fact]
    public async Task Opening_the_link_again_while_signed_in_goes_on_to_the_app()
    {
        var mail = await StartAt(Wiki);
        await Ann.Open(mail.Link);

        Assert.NotNull((await Ann.Open(mail.Link)).Query("code"));
    }

    [Fact]
    public async Task Two_tabs_each_reach_their_own_app_with_their_own_state()
    {
        var shop = await Service.NewApp();
        var (first, second) = (await StartAt(Wiki, "one"), await StartAt(shop, "two"));

        var (toShop, toWiki) = (await Ann.Open(second.Link), await Ann.Open(first.Link));

        Assert.Equal(("two", "one"), (toShop.Query("state"), toWiki.Query("state")));
        (await shop.Exchange(toShop.Query("code")!)).Expect(200);
        (await Wiki.Exchange(toWiki.Query("code")!)).Expect(200);
    }

    [Fact]
    public async Task The_API_returns_to_a_page_of_an_app()
    {
        (await Ann.Post("/api/public/request-magic-link", new { email = Ann.Email, redirect_uri = $"{Wiki.Origin}/page?a=1" })).Expect(200);

        Assert.Equal($"{Wiki.Origin}/page?a=1", (await Ann.Open((await Ann.SignInMail()).Link)).Location?.AbsoluteUri);
    }

    [Theory]
    [InlineData("//other.test")]
    [InlineData("/\\other.test")]
    [InlineData("/\t/other.test")]
    [InlineData("{app}.other.test")]
    [InlineData("{app}@other.test")]
    [InlineData("javascript:alert(1)")]
    public async Task Nobody_is_sent_on_to_a_stranger(string target)
    {
        target = target.Replace("{app}", Wiki.Origin);
        (await Ann.Post("/api/public/request-magic-link", new { email = Ann.Email, redirect_uri = target })).Expect(400);
        await Ann.SignIn();

        Assert.Null((await Ann.Open(UserAgent.WithQuery("/login", new { redirect = target }))).Expect(400).Location);
        Assert.Null((await Ann.Open(UserAgent.WithQuery("/login", new { next = target }))).Location);
    }

    [Theory]
    [InlineData("")]
    [InlineData("?token=nonsense")]
    [InlineData("?token=a.b&token=c.d")]
    public async Task A_broken_link_gets_a_page_that_leads_on(string query) =>
        Assert.NotEmpty((await Ann.Open($"/api/public/magic-login{query}")).Expect(400).Page.Links);

    private async Task<Mail> StartAt(TestApp app, string state = "some-state")
    {
        await Ann.Submit(await app.Authorize(Ann, new { state }), new { email = Ann.Email });
        return await Ann.SignInMail();
    }
}
