namespace Sso.Tests.OAuth;

public sealed class OriginTests(ServiceFixture fixture) : AppStory(fixture)
{
    private const string Stranger = "https://other.test", AllowOrigin = "Access-Control-Allow-Origin";

    [Theory]
    [InlineData("/api/oauth/userinfo")]
    [InlineData("/api/oauth/token")]
    [InlineData("/api/oauth/revoke")]
    [InlineData("/api/oauth/logout")]
    [InlineData("/api/public/login")]
    [InlineData("/api/public/session")]
    public async Task A_preflight_is_granted_to_apps_and_not_to_strangers(string path)
    {
        var granted = await Preflight(Wiki.Origin);

        Assert.Equal((Wiki.Origin, "true"), (granted.Header(AllowOrigin), granted.Header("Access-Control-Allow-Credentials")));
        Assert.Contains("authorization", granted.Header("Access-Control-Allow-Headers"), StringComparison.OrdinalIgnoreCase);
        Assert.Null((await Preflight(Stranger)).Header(AllowOrigin));

        Task<Reply> Preflight(string origin) => Ann.Send(
            "OPTIONS", path, null, ("Origin", origin), ("Access-Control-Request-Method", "POST"),
                ("Access-Control-Request-Headers", "authorization"));
    }

    [Fact]
    public async Task An_error_from_the_token_endpoint_can_be_read_by_the_apps_script()
    {
        var error = await Ann.PostForm("/api/oauth/token", new { grant_type = "refresh_token" }, ("Origin", Wiki.Origin));

        Assert.Equal((401, Wiki.Origin), (error.Status, error.Header(AllowOrigin)));
        Assert.Contains("X-RateLimit-Remaining", error.Header("Access-Control-Expose-Headers"));
        Assert.Contains("Origin", error.Header("Vary"));
    }

    [Theory]
    [InlineData("/.well-known/openid-configuration")]
    [InlineData("/.well-known/jwks.json")]
    public async Task Anyone_may_read_discovery_and_keys(string path) =>
        Assert.Equal("*", (await Ann.Get(path, ("Origin", Stranger))).Header(AllowOrigin));

    [Fact]
    public async Task Even_an_apps_script_is_refused_at_authorize_pages_and_the_admin_API()
    {
        (string, string)[] script = [("Origin", Wiki.Origin), ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Mode", "cors")];

        foreach (var url in new[] { Wiki.AuthorizeUrl(), "/login", "/api/admin/oauth-clients" })
        {
            Assert.Null((await Admin.Get(url, script)).Expect(403).Header(AllowOrigin));
        }
    }

    [Theory]
    [InlineData("Origin", "the app's")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task A_write_to_the_admin_API_is_taken_from_no_origin_but_its_own(string header, string value)
    {
        var url = $"/api/admin/oauth-clients/{Wiki.Id}/regenerate-secret";

        (await Admin.Post(url, null, (header, value == "the app's" ? Wiki.Origin : value))).ExpectError(403, "FORBIDDEN");
        (await Admin.Post(url, null, ("Origin", Service.Issuer))).Expect(200);
    }

    [Fact]
    public async Task A_sign_in_is_taken_from_an_app_and_not_from_a_stranger()
    {
        (await Ann.Post("/api/public/request-magic-link", new { email = Ann.Email }, ("Origin", Stranger))).Expect(403);
        (await Ann.PostForm("/login", new { email = Ann.Email }, ("Origin", Stranger), ("Sec-Fetch-Mode", "navigate"))).Expect(403);
        Assert.Empty(await Ann.Inbox());

        (await Ann.Post("/api/public/request-magic-link", new { email = Ann.Email }, ("Origin", Wiki.Origin))).Expect(200);
    }

    [Fact]
    public async Task Pages_have_a_strict_policy_and_cannot_be_framed()
    {
        var page = await Wiki.Authorize(Ann);

        Assert.Contains("default-src 'none'", page.Header("Content-Security-Policy"));
        Assert.Contains("frame-ancestors 'none'", page.Header("Content-Security-Policy"));
        Assert.DoesNotContain("unsafe-", page.Header("Content-Security-Policy"));
        Assert.Equal(("no-store", "nosniff"), (page.Header("Cache-Control"), page.Header("X-Content-Type-Options")));
    }
}
