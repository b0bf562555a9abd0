using Sso.Functions.Identity.Apps;

namespace Sso.Tests.OAuth;

public sealed class CodeExchangeTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task The_reply_and_its_tokens_say_who_signed_in_where_and_how()
    {
        var tokens = await Wiki.SignIn(Ann);

        Assert.Equal(
            ("Bearer", "3600", "openid profile email"), (tokens.Reply["token_type"], tokens.Reply["expires_in"], tokens.Reply["scope"]));
        Assert.Equal("no-store", tokens.Reply.Header("Cache-Control"));
        foreach (var claims in new[] { Tokens.Decode(tokens.AccessToken), Tokens.Decode(tokens.IdToken) })
        {
            Assert.Equal([Service.Issuer, Ann.Id, Wiki.Id, "user", "approved"],
                "iss sub aud role permissionStatus".Split(' ').Select(name => (string?)claims[name]));
            Assert.Equal(3600, (long)claims["exp"]! - (long)claims["iat"]!);
            Assert.NotNull(claims["sid"]);
        }

        Assert.Equal((Wiki.Id, "openid profile email"), (tokens.AccessClaim("client_id"), tokens.AccessClaim("scope")));
        Assert.NotNull(tokens.AccessClaim("jti"));
        Assert.Equal(
            [Ann.Email, "true", Ann.Email.Split('@')[0], "some-nonce"], "email email_verified name nonce".Split(' ').Select(tokens.IdClaim));
        Assert.Equal(["email"], Tokens.Decode(tokens.IdToken)["amr"]!.AsArray().GetValues<string>());
        Assert.True(Guid.TryParse(Ann.Id, out _));
    }

    [Fact]
    public async Task Claims_about_the_person_need_their_scopes()
    {
        var tokens = await Wiki.SignIn(Ann, new { scope = "openid" });

        Assert.Equal(
            (null, null, null), (tokens.IdClaim("email"), tokens.IdClaim("name"), (await Wiki.UserInfo(tokens)).Expect(200)["email"]));
    }

    [Fact]
    public async Task The_body_may_be_JSON_and_the_secret_may_come_by_Basic()
    {
        var request = new
        {
            grant_type = "authorization_code",
            code = await Wiki.GetCode(Ann),
            redirect_uri = Wiki.RedirectUri,
            code_verifier = Wiki.Verifier
        };

        (await Service.NewAgent().Post("/api/oauth/token", request, Wiki.BasicHeader)).Expect(200);
    }

    [Theory]
    [InlineData("a+b/c=%:d")]
    [InlineData("a%2Bb%2Fc%3D%25%3Ad")]
    public async Task An_imported_secret_is_taken_by_Basic_raw_or_form_encoded(string sent)
    {
        await Service.Get<AppStore>().Change(Wiki.Id, app => app.SecretHash = BCrypt.Net.BCrypt.HashPassword("a+b/c=%:d", 4));
        var request = new
        {
            grant_type = "authorization_code",
            code = await Wiki.GetCode(Ann),
            redirect_uri = Wiki.RedirectUri,
            code_verifier = Wiki.Verifier,
            client_secret = ""
        };

        (await Service.NewAgent().PostForm("/api/oauth/token", request, TestApp.Basic(Wiki.Id, sent))).Expect(200);
    }

    [Fact]
    public async Task A_public_app_may_send_an_empty_secret()
    {
        var app = await Service.NewApp(new { token_endpoint_auth_method = "none" });

        (await app.Exchange(await app.GetCode(Ann), new { client_secret = "" })).Expect(200);
    }

    [Theory]
    [InlineData("code_verifier", "wrong-wrong-wrong-wrong-wrong-wrong-wrong-wrong", 400, "invalid_grant")]
    [InlineData("code_verifier", null, 400, "invalid_grant")]
    [InlineData("redirect_uri", "https://other.test/callback", 400, "invalid_grant")]
    [InlineData("code", "made.up.code", 400, "invalid_grant")]
    [InlineData("code", null, 400, "invalid_request")]
    [InlineData("client_secret", "wrong", 401, "invalid_client")]
    [InlineData("client_secret", null, 401, "invalid_client")]
    [InlineData("grant_type", "password", 400, "unsupported_grant_type")]
    [InlineData("grant_type", null, 400, "invalid_request")]
    public async Task A_bad_request_is_refused_and_does_not_spend_the_code(string name, string? value, int status, string error)
    {
        var code = await Wiki.GetCode(Ann);

        var refused = await Wiki.Exchange(code, new Dictionary<string, string?> { [name] = value });

        refused.ExpectError(status, error);
        Assert.NotEmpty(refused["error_description"]!);
        (await Wiki.Exchange(code)).Expect(200);
    }

    [Theory]
    [InlineData("application/x-www-form-urlencoded", "grant_type=refresh_token&refresh_token=a&refresh_token=b")]
    [InlineData("application/json", """{"grant_type": "refresh_token", "refresh_token": "a", "refresh_token": "b"}""")]
    [InlineData("application/json", """{"grant_type": {"a": 1}}""")]
    [InlineData("application/json", "[")]
    public async Task A_malformed_body_is_an_invalid_request(string type, string body) =>
        (await Service.NewAgent().Post("/api/oauth/token", new StringContent(body, null, type), Wiki.BasicHeader)).ExpectError(
            400, "invalid_request");

    [Fact]
    public async Task Another_app_cannot_use_or_spend_the_code()
    {
        var (code, other) = (await Wiki.GetCode(Ann), await Service.NewApp());

        (await Wiki.Exchange(code, new { client_id = other.Id, client_secret = other.Secret })).ExpectError(400, "invalid_grant");
        (await Wiki.Exchange(code)).Expect(200);
    }

    [Fact]
    public async Task A_verifier_without_a_challenge_is_a_downgrade() =>
        (await Wiki.Exchange(await Wiki.GetCode(Ann, new { code_challenge = "", code_challenge_method = "" }))).ExpectError(
            400, "invalid_grant");

    [Fact]
    public async Task A_code_lasts_a_minute()
    {
        var (first, second) = (await Wiki.GetCode(Ann), await Wiki.GetCode(Ann));

        Pass(TimeSpan.FromSeconds(59));
        (await Wiki.Exchange(first)).Expect(200);
        Pass(TimeSpan.FromSeconds(1));
        (await Wiki.Exchange(second)).ExpectError(400, "invalid_grant");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(90)]
    public async Task A_replayed_code_ends_the_tokens_that_it_gave(int secondsLater)
    {
        var code = await Wiki.GetCode(Ann);
        var tokens = new Tokens(await Wiki.Exchange(code));
        Pass(TimeSpan.FromSeconds(secondsLater));
        (await Wiki.UserInfo(tokens)).Expect(200);

        (await Wiki.Exchange(code)).ExpectError(400, "invalid_grant");

        (await Wiki.UserInfo(tokens)).Expect(401);
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
    }
}
