using System.Buffers.Text;

namespace Sso.Tests.OAuth;

public sealed class LogoutTests(ServiceFixture fixture) : AppStory(fixture)
{
    private string Goodbye => $"{Wiki.Origin}/goodbye";

    [Theory]
    [InlineData("post_logout_redirect_uri", "a+b &=#%\"")]
    [InlineData("redirect_uri", null)]
    [InlineData("callback", "s")]
    public async Task A_hint_even_an_expired_one_signs_out_unasked_and_returns_with_the_state(string parameter, string? state)
    {
        var tokens = await Wiki.SignIn(Ann);
        Pass(TimeSpan.FromHours(2));

        var back = await Ann.Open(
            Wiki.LogoutUrl(new Dictionary<string, string?> { ["id_token_hint"] = tokens.IdToken, [parameter] = Goodbye, ["state"] = state }));

        Assert.Equal((Goodbye, state), (back.Location!.GetLeftPart(UriPartial.Path), back.Query("state")));
        Assert.Equal("login_required", (await Wiki.Authorize(Ann, new { prompt = "none" })).Error);
        Assert.Equal((null, null), (Ann.Cookie("sso_session"), Ann.Cookie("sso_token")));
    }

    [Fact]
    public async Task Logout_ends_the_tokens_of_its_session_but_for_offline_ones()
    {
        var (online, offline) = (await Wiki.SignIn(Ann), await Wiki.SignIn(Ann, new { scope = "openid offline_access" }));
        var (unspent, onPhone) = (await Wiki.GetCode(Ann), await Wiki.SignIn(Ann.OnAnotherDevice()));
        var cookie = ("Cookie", $"sso_session={Ann.Cookie("sso_session")}");

        await Ann.SignOut();

        (await Ann.Get("/api/public/session", cookie)).Expect(401);
        (await Wiki.Refresh(online)).ExpectError(400, "invalid_grant");
        (await Wiki.Exchange(unspent)).ExpectError(400, "invalid_grant");
        (await Wiki.Refresh(offline)).Expect(200);
        (await Wiki.Refresh(onPhone)).Expect(200);
    }

    [Fact]
    public async Task An_apps_Referer_vouches_when_no_hint_is_sent()
    {
        await Wiki.SignIn(Ann);

        var back = await Ann.Open(Wiki.LogoutUrl(new { post_logout_redirect_uri = Goodbye }), ("Referer", $"{Wiki.Origin}/"));

        Assert.Equal(Goodbye, back.Location?.AbsoluteUri);
        Assert.False(await Ann.IsSignedIn());
    }

    [Fact]
    public async Task Without_a_voucher_it_asks_first_and_then_returns()
    {
        await Wiki.SignIn(Ann);

        var question = (await Ann.Open(
            Wiki.LogoutUrl(new { post_logout_redirect_uri = Goodbye, state = "s" }), ("Referer", "https://other.test/"))).Expect(200);

        Assert.True(await Ann.IsSignedIn());
        Assert.Equal($"{Goodbye}?state=s", (await Ann.Submit(question)).Location?.AbsoluteUri);
        Assert.False(await Ann.IsSignedIn());
    }

    [Theory]
    [InlineData("another session's")]
    [InlineData("unsigned")]
    [InlineData("altered")]
    public async Task A_bad_hint_neither_signs_out_nor_redirects_unasked_even_with_a_Referer(string kind)
    {
        var parts = (await Wiki.SignIn(Ann)).IdToken.Split('.');
        var hint = kind switch
        {
            "unsigned" => $"{Base64Url.EncodeToString("""{"alg":"none","typ":"JWT"}"""u8)}.{parts[1]}.",
            "altered" => $"{parts[0]}.{parts[1]}.{string.Concat(parts[2].Reverse())}",
            _ => (await Wiki.SignIn(Ann.OnAnotherDevice())).IdToken,
        };

        var page =
            await Ann.Open(Wiki.LogoutUrl(new { id_token_hint = hint, post_logout_redirect_uri = Goodbye }), ("Referer", $"{Wiki.Origin}/"));

        Assert.Null(page.Expect(200).Location);
        Assert.True(await Ann.IsSignedIn());
    }

    [Theory]
    [InlineData("/elsewhere")]
    [InlineData("/goodbye?added=1")]
    [InlineData(".other.test/goodbye")]
    public async Task A_uri_that_the_app_does_not_list_is_never_returned_to(string ending)
    {
        await Admin.Change(Wiki, new { post_logout_redirect_uris = new[] { Goodbye } });
        var tokens = await Wiki.SignIn(Ann);

        var page = await Ann.Open(Wiki.LogoutUrl(new { id_token_hint = tokens.IdToken, post_logout_redirect_uri = Wiki.Origin + ending }));

        Assert.Null(page.Location);
        Assert.Null((page.Page.Forms.Length > 0 ? await Ann.Submit(page) : page).Location);
    }

    [Fact]
    public async Task With_nobody_signed_in_a_uri_without_a_voucher_is_not_followed() =>
        Assert.Null((await Ann.Open(Wiki.LogoutUrl(new { post_logout_redirect_uri = Goodbye }))).Expect(200).Location);

    [Fact]
    public async Task A_POST_that_wants_no_page_gets_JSON_but_not_from_a_strangers_site()
    {
        await Ann.SignIn();

        await Ann.Post("/api/oauth/logout", null, ("Origin", "https://other.test"), ("Sec-Fetch-Site", "cross-site"));
        Assert.True(await Ann.IsSignedIn());

        var reply = (await Ann.Post("/api/oauth/logout", null, ("Origin", Wiki.Origin))).Expect(200);
        Assert.Equal("true", reply["success"]);
        Assert.NotNull(reply["message"]);
        Assert.False(await Ann.IsSignedIn());
    }

    [Fact]
    public async Task Where_no_cookie_arrives_a_token_ends_the_session_that_it_names()
    {
        var (phone, server) = (Ann.OnAnotherDevice(), Service.NewAgent());
        var (onLaptop, onPhone) = (await Wiki.SignIn(Ann), await Wiki.SignIn(phone));

        (await server.PostForm("/api/oauth/logout", new { id_token_hint = "forged" })).ExpectError(400, "INVALID_TOKEN");
        await server.Open(Wiki.LogoutUrl(new { id_token_hint = onLaptop.IdToken }));
        Assert.Equal((false, true), (await Ann.IsSignedIn(), await phone.IsSignedIn()));

        (await server.Post("/api/oauth/logout", null, TestApp.Bearer(onPhone.AccessToken))).Expect(200);
        Assert.False(await phone.IsSignedIn());
    }
}
