namespace Sso.Tests.CookieSso;

public sealed class LegacyTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task The_whole_flow_works_at_the_other_paths()
    {
        await Ann.SignIn();
        var code = (await Ann.Open(Wiki.AuthorizeUrl().Replace("/api/oauth/", "/oauth/"))).Query("code");
        var exchange = new { grant_type = "authorization_code", code, redirect_uri = Wiki.RedirectUri, code_verifier = Wiki.Verifier };
        var server = Service.NewAgent();
        var tokens = new Tokens(await server.Post("/oauth/token", exchange, Wiki.BasicHeader));

        foreach (var (method, path) in
            new[] { ("GET", "/oauth/userinfo"), ("POST", "/oauth/userinfo"), ("GET", "/api/userinfo"), ("POST", "/api/userinfo") })
        {
            Assert.Equal(Ann.Email, (await server.Send(method, path, null, TestApp.Bearer(tokens.AccessToken)))["email"]);
        }

        Assert.Equal(Ann.Id, (await server.Post("/oauth/introspect", new { token = tokens.AccessToken }))["sub"]);
        Assert.NotNull((await Ann.PostForm("/oauth/authorize", Wiki.AuthorizeParameters())).Query("code"));
        Assert.Equal((await server.Get("/.well-known/openid-configuration")).Text,
            (await server.Get("/.well-known/oauth-authorization-server")).Text);
    }

    [Theory]
    [InlineData("/logout")]
    [InlineData("/api/public/logout")]
    public async Task So_does_logout(string path)
    {
        await Ann.SignIn();

        Assert.Equal($"{Wiki.Origin}/bye", (await Ann.Open($"{path}?callback={Wiki.Origin}/bye", ("Referer", $"{Wiki.Origin}/"))).Header("Location"));
        Assert.False(await Ann.IsSignedIn());
    }

    [Fact]
    public async Task Every_switch_starts_off()
    {
        var tokens = await Wiki.SignIn(Ann);

        Assert.Empty((await Admin.Get($"/api/admin/oauth-clients/{Wiki.Id}")).Json["client"]!["legacy"]!.AsArray());
        Assert.NotEqual(tokens.RefreshToken, new Tokens(await Wiki.Refresh(tokens)).RefreshToken);
        (await Ann.Get($"/login?appId={Wiki.Id}&callback={Wiki.Origin}/")).Expect(400);
        (await Ann.Get("/api/sso/validate?callback=show", ("Referer", $"{Wiki.Origin}/"))).Expect(403);
    }

    [Fact]
    public async Task Unapproved_tokens_tell_the_status_and_open_nothing()
    {
        var app = await Service.NewApp(new { access = "approval", legacy = new[] { "unapproved_tokens" } });
        var pending = await app.SignIn(Ann);
        Assert.Equal(("pending", "none"), (pending.IdClaim("permissionStatus"), pending.AccessClaim("role")));
        await OpensNothing(pending);
        pending = new Tokens(await app.Refresh(pending));

        await Admin.Approve(Ann, app, "admin");
        await OpensNothing(pending);
        var approved = new Tokens(await app.Refresh(pending));
        Assert.Equal("admin", (await app.UserInfo(approved)).Expect(200)["role"]);

        await Admin.Revoke(Ann, app);
        var revoked = await app.SignIn(Ann);
        Assert.Equal(("revoked", "none"), (revoked.AccessClaim("permissionStatus"), revoked.IdClaim("role")));
        await OpensNothing(revoked);
        (await app.Refresh(revoked)).ExpectError(400, "invalid_grant");
        (await app.Refresh(approved)).ExpectError(400, "invalid_grant");

        async Task OpensNothing(Tokens tokens)
        {
            Assert.False(await app.IsActive(tokens.AccessToken));
            (await app.UserInfo(tokens)).Expect(403);
            (await Ann.Get("/verify", TestApp.Bearer(tokens.AccessToken))).Expect(403);
        }
    }

    [Fact]
    public async Task A_reusable_refresh_token_lasts_while_it_is_used_and_needs_a_secret()
    {
        var legacy = new[] { "reusable_refresh_token" };
        await Admin.Change(Wiki, new { legacy });
        var tokens = await Wiki.SignIn(Ann);
        for (var month = 0; month < 2; month++)
        {
            Pass(TimeSpan.FromDays(29));
            Assert.Equal(tokens.RefreshToken, new Tokens(await Wiki.Refresh(tokens)).RefreshToken);
        }

        await Wiki.Revoke(tokens.RefreshToken);
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        (await Admin.Patch($"/api/admin/oauth-clients/{Wiki.Id}", new { token_endpoint_auth_method = "none" })).Expect(400);
    }

    [Fact]
    public async Task A_token_in_the_url_or_the_login_reply_works_until_logout()
    {
        await Admin.Change(Wiki, new { legacy = new[] { "token_in_url" } });
        await Ann.OnAnotherDevice().Register();
        var back = await Ann.SignInAt(await Ann.Open($"/login?appId={Wiki.Id}&callback={Wiki.Origin}/in?token=stale"));
        var reply = await Ann.Post("/api/token", new { username = Ann.Email, password = Person.GoodPassword, appId = Wiki.Id });
        string[] tokens = [back.Query("token")!, reply["token"]!];

        Assert.All(await Task.WhenAll(tokens.Select(Verify)), check => Assert.Equal(Ann.Email, check["user.username"]));
        (await Ann.Get($"/login?appId={Wiki.Id}&callback={(await Service.NewApp()).Origin}/")).Expect(400);
        await Ann.SignOut();
        Assert.All(await Task.WhenAll(tokens.Select(Verify)), refusal => refusal.Expect(401));

        Task<Reply> Verify(string token) => Service.NewAgent().Get("/verify", TestApp.Bearer(token));
    }

    [Fact]
    public async Task Jsonp_is_200_when_signed_out_and_calls_only_a_name()
    {
        await Admin.Change(Wiki, new { legacy = new[] { "jsonp" } });
        var referer = ("Referer", $"{Wiki.Origin}/");

        Assert.StartsWith("""app.show({"isValid":false""", (await Ann.Get("/api/sso/validate?callback=app.show", referer)).Expect(200).Text);
        (await Ann.Get("/api/sso/validate?callback=alert(1);show", referer)).Expect(400);
    }
}
