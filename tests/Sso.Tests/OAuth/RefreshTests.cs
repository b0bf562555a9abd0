namespace Sso.Tests.OAuth;

public sealed class RefreshTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task A_refresh_keeps_who_and_when_and_reads_the_role_again()
    {
        var first = await Wiki.SignIn(Ann);
        await Admin.Approve(Ann, Wiki, "admin");
        Pass(TimeSpan.FromMinutes(5));

        var second = new Tokens(await Wiki.Refresh(first));

        Assert.All("iss sub aud auth_time sid".Split(' '), claim => Assert.Equal(first.IdClaim(claim), second.IdClaim(claim)));
        Assert.Equal(("admin", "admin"), (second.IdClaim("role"), second.AccessClaim("role")));
        Assert.NotEqual(first.RefreshToken, second.RefreshToken);
        Assert.Equal("no-store", second.Reply.Header("Cache-Control"));
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(11, false)]
    public async Task A_second_use_is_a_harmless_race_for_ten_seconds_and_then_ends_the_family(int secondsLater, bool familyLives)
    {
        var first = await Wiki.SignIn(Ann);
        var second = new Tokens(await Wiki.Refresh(first));
        Pass(TimeSpan.FromSeconds(secondsLater));

        (await Wiki.Refresh(first)).ExpectError(400, "invalid_grant");

        Assert.Equal(familyLives, await Wiki.IsActive(second.AccessToken));
        (await Wiki.Refresh(second)).Expect(familyLives ? 200 : 400);
    }

    [Fact]
    public async Task Within_the_grace_a_second_use_gets_the_same_successor()
    {
        await Admin.Change(Wiki, new { refresh_grace_seconds = 30 });
        var first = await Wiki.SignIn(Ann);
        var second = new Tokens(await Wiki.Refresh(first));

        Pass(TimeSpan.FromSeconds(30));
        Assert.Equal(second.RefreshToken, new Tokens(await Wiki.Refresh(first)).RefreshToken);
        Pass(TimeSpan.FromSeconds(1));
        (await Wiki.Refresh(first)).ExpectError(400, "invalid_grant");
        (await Wiki.Refresh(second)).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task A_token_lapses_after_thirty_idle_days_and_not_with_the_session()
    {
        var tokens = await Wiki.SignIn(Ann);
        for (var month = 0; month < 2; month++)
        {
            Pass(TimeSpan.FromDays(29));
            tokens = new Tokens(await Wiki.Refresh(tokens));
        }

        Pass(TimeSpan.FromDays(30));
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task Neither_another_app_nor_a_forgery_can_use_or_end_a_token()
    {
        var (tokens, other) = (await Wiki.SignIn(Ann), await Service.NewApp());

        (await other.Refresh(tokens)).ExpectError(400, "invalid_grant");
        (await Wiki.Refresh(tokens.RefreshToken[..^4] + "AAAA")).ExpectError(400, "invalid_grant");
        await other.Revoke(tokens.RefreshToken);
        await other.Revoke(tokens.AccessToken);

        (await Wiki.Refresh(tokens)).Expect(200);
    }

    [Fact]
    public async Task A_refresh_may_narrow_the_scope_but_not_widen_it()
    {
        var narrow = new Tokens(await Wiki.Refresh(await Wiki.SignIn(Ann, new { scope = "openid email" }), new { scope = "email" }));
        var wide = await Wiki.Refresh(narrow, new { scope = "email profile" });

        Assert.Equal("email", narrow.AccessClaim("scope"));
        Assert.DoesNotContain("profile", wide["scope"] ?? "");
    }

    [Fact]
    public async Task An_app_without_the_refresh_grant_gets_no_refresh_token()
    {
        await Admin.Change(Wiki, new { grant_types = new[] { "authorization_code" } });

        Assert.Null((await Wiki.SignIn(Ann)).Reply["refresh_token"]);
        (await Wiki.Refresh("any")).ExpectError(400, "unauthorized_client");
    }
}
