namespace Sso.Tests.OAuth;

public sealed class AuthorizeTests(ServiceFixture fixture) : AppStory(fixture)
{
    private const string OddState = "a+b &=#%\"";

    [Fact]
    public async Task A_confidential_app_needs_no_PKCE_nonce_state_or_scope()
    {
        await Ann.SignIn();
        var back = await Ann.Open(UserAgent.WithQuery(
            "/api/oauth/authorize", new { redirect_uri = Wiki.RedirectUri, client_id = Wiki.Id, response_type = "code" }));
        var tokens = new Tokens(await Wiki.Exchange(back.Query("code")!, new { code_verifier = (string?)null }));

        Assert.Null(back.Query("state"));
        Assert.Equal(Service.Issuer, back.Query("iss"));
        Assert.Equal("profile email", tokens.Reply["scope"]);
        Assert.Null(tokens.Reply["id_token"]);
    }

    [Theory]
    [InlineData("&unknown=1&display=popup&ui_locales=se&claims_locales=se&acr_values=1%202&claims=%7B%22userinfo%22%3A%7B%7D%7D")]
    [InlineData("&nonce=&prompt=&max_age=&login_hint=&id_token_hint=&response_mode=")]
    public async Task Unknown_and_empty_parameters_are_ignored(string more)
    {
        await Ann.SignIn();
        var back = await Ann.Open(Wiki.AuthorizeUrl(new { nonce = (string?)null }) + more);

        Assert.Null(new Tokens(await Wiki.Exchange(back.Query("code")!)).IdClaim("nonce"));
    }

    [Fact]
    public async Task A_posted_request_survives_the_sign_in()
    {
        var login = await Ann.Follow(await Ann.PostForm("/api/oauth/authorize", Wiki.AuthorizeParameters(), ("Origin", Wiki.Origin)));
        var back = await Ann.SignInAt(login);

        Assert.Equal("some-state", back.Query("state"));
        Assert.Equal("some-nonce", new Tokens(await Wiki.Exchange(back.Query("code")!)).IdClaim("nonce"));
    }

    [Theory]
    [InlineData("response_type", null, "invalid_request")]
    [InlineData("response_type", "token", "unsupported_response_type")]
    [InlineData("response_type", "code id_token", "unsupported_response_type")]
    [InlineData("request", "eyJhbGciOiJub25lIn0.e30.", "request_not_supported")]
    [InlineData("request_uri", "https://wiki.example/request", "request_uri_not_supported")]
    [InlineData("code_challenge_method", "plain", "invalid_request")]
    [InlineData("code_challenge", "short", "invalid_request")]
    [InlineData("max_age", "soon", "invalid_request")]
    [InlineData("prompt", "none login", "invalid_request")]
    [InlineData("prompt", "none", "login_required")]
    public async Task An_error_goes_back_to_the_app_with_its_state(string name, string? value, string error)
    {
        var back = await Wiki.Authorize(Ann, new Dictionary<string, string?> { [name] = value, ["state"] = OddState });

        Assert.StartsWith(Wiki.RedirectUri, back.Location!.AbsoluteUri);
        Assert.Equal((error, OddState), (back.Error, back.Query("state")));
    }

    [Fact]
    public async Task A_parameter_given_twice_is_an_invalid_request()
    {
        Assert.Equal("invalid_request", (await Ann.Open(Wiki.AuthorizeUrl() + "&scope=openid")).Error);
        (await Ann.Open(Wiki.AuthorizeUrl() + "&redirect_uri=https://other.test/")).Expect(400);
    }

    [Fact]
    public async Task The_state_comes_back_as_it_was_sent() =>
        Assert.Equal(OddState, (await Wiki.Visit(Ann, new { state = OddState })).Query("state"));

    [Theory]
    [InlineData("code", "code")]
    [InlineData("token", "error")]
    public async Task Form_post_carries_codes_and_errors_alike(string responseType, string field)
    {
        await Ann.SignIn();
        var form = (await Wiki.Authorize(Ann, new { response_mode = "form_post", response_type = responseType, state = OddState })).Expect(
            200).Page.Forms[0]!;

        Assert.Equal(("post", Wiki.RedirectUri), (form.Method, form.GetAttribute("action")));
        Assert.Equal(OddState, form.Elements["state"]!.GetAttribute("value"));
        Assert.NotEmpty(form.Elements[field]!.GetAttribute("value")!);
    }

    [Fact]
    public async Task A_redirect_uri_keeps_its_own_query()
    {
        var app = await Service.NewApp(new { redirect_uris = new[] { "https://app.example/cb?t=1" } });

        Assert.StartsWith("https://app.example/cb?t=1&code=", (await app.Visit(Ann)).Location!.AbsoluteUri);
    }

    [Theory]
    [InlineData("/callback/")]
    [InlineData(":8443/callback")]
    [InlineData("/callback?x=<b>")]
    [InlineData(".other.test/callback")]
    public async Task A_redirect_uri_that_is_nearly_right_is_shown_on_a_page_and_audited(string ending)
    {
        var page = (await Wiki.Authorize(Ann, new { redirect_uri = Wiki.Origin + ending })).Expect(400);

        Assert.Contains(Wiki.Origin + ending, page.Words);
        Assert.Equal("redirect_uri_refused",
            (await Admin.Get($"/api/admin/audit-logs?clientId={Wiki.Id}&action=redirect_uri_refused"))["events.0.action"]);
    }

    [Fact]
    public async Task An_unknown_app_gets_a_page() =>
        Assert.Null((await Wiki.Authorize(Ann, new { client_id = "nobody" })).Expect(400).Location);

    [Theory]
    [InlineData("http://127.0.0.1/cb", "http://127.0.0.1:53124/cb", true)]
    [InlineData("http://127.0.0.1:8000/cb", "http://127.0.0.1:53124/cb", false)]
    [InlineData("com.example.app:/cb", "com.example.app:/cb", true)]
    public async Task Native_apps_return_by_any_loopback_port_or_their_own_scheme(string registered, string requested, bool works)
    {
        var app = await Service.NewApp(new { redirect_uris = new[] { registered }, token_endpoint_auth_method = "none" });
        await Ann.SignIn();

        var reply = await Ann.Get(app.AuthorizeUrl(new { redirect_uri = requested }));

        Assert.Equal(works, reply.Header("Location")?.StartsWith($"{requested}?code=") == true);
    }

    [Fact]
    public async Task A_public_app_must_send_a_challenge()
    {
        var app = await Service.NewApp(new { token_endpoint_auth_method = "none" });

        Assert.Equal("invalid_request", (await app.Authorize(Ann, new { code_challenge = "", code_challenge_method = "" })).Error);
    }

    [Fact]
    public async Task Unknown_scopes_and_blanks_are_dropped() =>
        Assert.Equal("email openid", (await Wiki.SignIn(Ann, new { scope = "email  openid groups sso:admin " })).Reply["scope"]);

    [Fact]
    public async Task Cancel_returns_access_denied()
    {
        var back = await Ann.Press(await Wiki.Authorize(Ann), "Cancel");

        Assert.Equal(("access_denied", "some-state"), (back.Error, back.Query("state")));
    }

    [Theory]
    [InlineData("prompt", "none")]
    [InlineData("max_age", "10000")]
    public async Task A_silent_request_keeps_auth_time(string name, string value)
    {
        var first = await Wiki.SignIn(Ann);
        Pass(TimeSpan.FromSeconds(5));

        Assert.Equal(
            first.IdClaim("auth_time"), (await Wiki.SignIn(Ann, new Dictionary<string, string> { [name] = value })).IdClaim("auth_time"));
    }

    [Theory]
    [InlineData("prompt", "login")]
    [InlineData("max_age", "0")]
    [InlineData("max_age", "1")]
    public async Task A_demand_for_a_fresh_sign_in_leads_to_one_and_then_to_a_code(string name, string value)
    {
        var first = await Wiki.SignIn(Ann);
        Pass(TimeSpan.FromSeconds(5));

        var fresh = await Wiki.SignIn(Ann, new Dictionary<string, string> { [name] = value });

        Assert.Equal(long.Parse(first.IdClaim("auth_time")!) + 5, long.Parse(fresh.IdClaim("auth_time")!));
        Assert.Equal(first.IdClaim("sid"), fresh.IdClaim("sid"));
    }

    [Fact]
    public async Task A_fresh_sign_in_cannot_be_skipped_by_going_straight_on()
    {
        await Ann.SignIn();
        var login = await Wiki.Authorize(Ann, new { prompt = "login" });

        var skipped = await Ann.Open(System.Web.HttpUtility.ParseQueryString(login.Url.Query)["next"]!);

        Assert.Equal("/login", skipped.Expect(200).Url.AbsolutePath);
    }

    [Fact]
    public async Task A_hint_is_silent_for_the_same_user_and_needs_a_sign_in_for_another()
    {
        var (hers, his) = (await Wiki.SignIn(Ann), await Wiki.SignIn(Service.NewPerson("bob")));

        Assert.NotNull((await Wiki.Authorize(Ann, new { prompt = "none", id_token_hint = hers.IdToken })).Query("code"));
        Assert.Equal("login_required", (await Wiki.Authorize(Ann, new { prompt = "none", id_token_hint = his.IdToken })).Error);
    }
}
