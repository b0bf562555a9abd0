using Microsoft.AspNetCore.Http;
using Sso.StandIns.Providers;

namespace Sso.Tests.Providers;

public sealed class WireTests(ProviderFixture fixture) : ProviderStory(fixture)
{
    [Theory]
    [InlineData("google", true)]
    [InlineData("microsoft", true)]
    [InlineData("github", true)]
    [InlineData("line", false)]
    [InlineData("facebook", false)]
    public async Task Each_provider_signs_a_user_in_and_the_apps_state_nonce_and_verifier_survive(string provider, bool vouches)
    {
        var back = vouches ? await ContinueWith(provider) : await ProveAddress(await ContinueWith(provider));
        (await Wiki.Exchange(back.Query("code")!, new { code_verifier = new string('x', 43) })).ExpectError(400, "invalid_grant");
        var tokens = await Exchange(back);

        Assert.Equal(("some-state", "some-nonce"), (back.Query("state"), tokens.IdClaim("nonce")));
        Assert.Equal((Ann.Email, "true", "Ann Lee"), (tokens.IdClaim("email"), tokens.IdClaim("email_verified"), tokens.IdClaim("name")));
        Assert.Equal(provider == "microsoft" ? null : "https://pictures.example/ann.png", tokens.IdClaim("picture"));
        Assert.Equal(provider, (await Wiki.UserInfo(tokens))["provider"]);
        Assert.Equal(tokens.IdClaim("sub"), (await Exchange(await ContinueWith(provider, Ann.OnAnotherDevice()))).IdClaim("sub"));
        Assert.DoesNotMatch($"upstream-|{ProviderStandIn.ClientSecret}", Service.Logs.Text);
    }

    [Theory]
    [InlineData("google", """{"hd": null}""")]
    [InlineData("google", """{"email_verified": false}""")]
    [InlineData("microsoft", """{"xms_edov": null, "email_verified": true}""")]
    [InlineData("line", """{"email_verified": true}""")]
    [InlineData("github", """{"emails": [{"email": "admin@example.com", "primary": true, "verified": false}]}""")]
    [InlineData("github", """{"emails": null, "email": "admin@example.com"}""")]
    public async Task An_address_that_is_not_vouched_for_must_be_proven(string provider, string claims)
    {
        Says(provider, claims);

        Assert.Contains("Confirm your address", (await ContinueWith(provider)).Words);
        Assert.False(await Ann.IsSignedIn());
    }

    [Theory]
    [InlineData("google", """{"nonce": "another"}""")]
    [InlineData("google", """{"aud": "another"}""")]
    [InlineData("google", """{"aud": ["sso-client", "another"], "azp": "another"}""")]
    [InlineData("google", """{"iss": "https://other.test"}""")]
    [InlineData("google", """{"exp": 1000}""")]
    [InlineData("google", """{"sub": {"a": 1}}""")]
    [InlineData("microsoft", """{"iss": "https://other.test/tenant-1/v2.0"}""")]
    [InlineData("microsoft", """{"oid": null}""")]
    [InlineData("line", """{"nonce": "another"}""")]
    [InlineData("facebook", """{"id": "a\nb"}""")]
    public async Task An_answer_that_does_not_check_out_signs_nobody_in(string provider, string claims)
    {
        Says(provider, claims);

        Assert.Contains("did not confirm", (await ContinueWith(provider)).Expect(400).Words);
        Assert.False(await Ann.IsSignedIn());
    }

    [Theory]
    [InlineData("google")]
    [InlineData("line")]
    public async Task A_wrong_signature_is_refused_and_a_new_key_is_picked_up(string provider)
    {
        var standIn = (IdTokenStandIn)At(provider);
        standIn.SignsWrongly = true;
        var refused = await ContinueWith(provider);
        standIn.SignsWrongly = false;
        standIn.RotateKey();

        Assert.Contains("did not confirm", refused.Words);
        Assert.NotNull((await Wiki.Authorize(Ann, new { provider })).Query("code"));
    }

    [Theory]
    [InlineData("google", "access_denied", 403, "cancelled")]
    [InlineData("line", "ACCESS_DENIED", 403, "cancelled")]
    [InlineData("line", "SERVER_ERROR", 503, "not answering")]
    [InlineData("github", "<b>odd</b>", 400, "did not confirm")]
    public async Task A_refusal_is_a_page_or_goes_to_the_app_that_named_the_provider(string provider, string error, int status, string words)
    {
        At(provider).Refusal = error;
        var (page, back) = (await ContinueWith(provider), await Wiki.Authorize(Ann, new { provider }));

        Assert.Contains(words, page.Expect(status).Words);
        Assert.Equal(("access_denied", "some-state"), (back.Error, back.Query("state")));
        Assert.NotNull((await Ann.SignInAt(page)).Query("code"));
    }

    [Theory]
    [InlineData("microsoft", 503, "", 503)]
    [InlineData("facebook", 429, "{}", 503)]
    [InlineData("github", 200, """{"error": "bad_verification_code"}""", 400)]
    [InlineData("line", 200, "<html>", 400)]
    [InlineData("line", 200, """{"id_token": "a.b.c"}""", 400)]
    [InlineData("facebook", 200, "[]", 400)]
    public async Task So_is_an_outage_or_a_garbled_reply(string provider, int answer, string body, int status)
    {
        At(provider).Fault = Results.Text(body, statusCode: answer);

        Assert.Contains("Try again", (await ContinueWith(provider)).Expect(status).Words);
        Assert.Equal("access_denied", (await Wiki.Authorize(Ann, new { provider })).Error);
    }

    [Fact]
    public async Task An_answer_counts_once_for_its_own_browser_and_provider()
    {
        var (answer, stranger) = (await AnswerFrom("google", Ann, $"?redirect={Wiki.Origin}/page"), Service.NewPerson());
        await stranger.Open("/login");

        (await stranger.Open(answer)).Expect(400);
        (await Ann.Open(answer.Replace("/google/", "/github/"))).Expect(400);
        Assert.Equal($"{Wiki.Origin}/page", (await Ann.Open(answer)).Location?.AbsoluteUri);
        Assert.Equal($"{Wiki.Origin}/page", (await Ann.Open(answer)).Location?.AbsoluteUri);
        await Ann.SignOut();
        Assert.Contains("already used", (await Ann.Open(answer)).Expect(400).Words);
    }

    [Theory]
    [InlineData("/api/auth/nobody/login", 404)]
    [InlineData("/api/auth/google/login?next=//other.test", 400)]
    [InlineData("/api/auth/google/login?redirect=https://other.test/", 400)]
    [InlineData("/api/auth/google/callback?code=1&state=x", 400)]
    public async Task A_bad_request_stays_here(string url, int status) => (await Ann.Get(url)).Expect(status);

    [Theory]
    [InlineData("microsoft", "prompt", "login", "prompt", "login")]
    [InlineData("microsoft", "max_age", "0", "max_age", "0")]
    [InlineData("microsoft", "scope", "openid", "prompt", null)]
    [InlineData("google", "prompt", "login", "max_age", "0")]
    [InlineData("google", "login_hint", "a+tag@example.com", "login_hint", "a+tag@example.com")]
    [InlineData("line", "max_age", "300", "max_age", "300")]
    [InlineData("facebook", "prompt", "login", "auth_type", "reauthenticate")]
    [InlineData("github", "prompt", "select_account", "prompt", "select_account")]
    public async Task The_wish_for_a_fresh_sign_in_is_passed_on_and_does_not_loop(
        string provider, string name, string value, string sent, string? expected)
    {
        await Ann.SignIn();
        var back = await Wiki.Authorize(Ann, new Dictionary<string, string?> { ["provider"] = provider, ["response_type"] = null, [name] = value });

        Assert.NotNull(back.Query("code"));
        Assert.Equal(expected, At(provider).LastAsked.GetValueOrDefault(sent));
    }

    [Fact]
    public async Task A_providers_text_is_tidied()
    {
        Says("google", $$"""{"name": "Ann\r\n\u202e{{new string('x', 500)}}", "picture": "javascript:alert(1)"}""");
        var tokens = await Exchange(await ContinueWith("google"));

        Assert.Equal(("Ann   ".PadRight(100, 'x'), null), (tokens.IdClaim("name"), tokens.IdClaim("picture")));
    }

    [Fact]
    public async Task Settings_can_hold_Microsoft_to_one_directory_and_distrust_an_address()
    {
        await using var service = await TestService.Start(
            Fixture.With(("Sso__Providers__microsoft__Tenant", "tenant-2"), ("Sso__Providers__google__TrustEmail", "false")));

        Assert.Contains("did not confirm", (await service.NewAgent().Open("/api/auth/microsoft/login")).Words);
        Says("microsoft", """{"tid": "tenant-2"}""");
        Assert.Equal("/", (await service.NewAgent().Open("/api/auth/microsoft/login")).Url.AbsolutePath);
        Assert.Equal("/login/address", (await service.NewAgent().Open("/api/auth/google/login")).Url.AbsolutePath);
    }
}
