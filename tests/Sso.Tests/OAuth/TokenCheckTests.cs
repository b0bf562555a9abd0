namespace Sso.Tests.OAuth;

/// <summary>Userinfo, introspection and revocation.</summary>
public sealed class TokenCheckTests(ServiceFixture fixture) : AppStory(fixture)
{
    private const string UserInfo = "/api/oauth/userinfo", Introspect = "/api/oauth/introspect";

    [Fact]
    public async Task Userinfo_answers_by_GET_by_POST_and_to_a_token_in_the_body_without_openid()
    {
        var (token, server) = ((await Wiki.SignIn(Ann, new { scope = "profile email" })).AccessToken, Service.NewAgent());

        Reply[] replies =
            [await Wiki.UserInfo(token), await server.Post(UserInfo, null, TestApp.Bearer(token)),
                await server.PostForm(UserInfo, new { access_token = token })];

        Assert.All(replies, reply => Assert.Equal(
            [Ann.Id, Ann.Email, "true", "user", "approved", "email"],
            "sub email email_verified role permissionStatus provider".Split(' ').Select(name => reply.Expect(200)[name])));
    }

    [Fact]
    public async Task A_userinfo_401_has_a_challenge_and_problem_details()
    {
        var refused = await Wiki.UserInfo("nonsense");

        refused.ExpectError(401, "invalid_token");
        Assert.Matches("^Bearer .*error=\"invalid_token\"", refused.Header("WWW-Authenticate"));
        Assert.All("error_description type title status detail instance".Split(' '), name => Assert.NotNull(refused[name]));
        Assert.StartsWith("Bearer", (await Ann.Get(UserInfo)).Expect(401).Header("WWW-Authenticate"));
    }

    [Fact]
    public async Task An_access_token_lasts_an_hour()
    {
        var tokens = await Wiki.SignIn(Ann);

        Pass(TimeSpan.FromSeconds(3598));
        (await Wiki.UserInfo(tokens)).Expect(200);
        Pass(TimeSpan.FromSeconds(2));
        (await Wiki.UserInfo(tokens)).Expect(401);
        Assert.False(await Wiki.IsActive(tokens.AccessToken));
    }

    [Fact]
    public async Task Introspection_answers_an_app_for_its_own_tokens_only()
    {
        var (tokens, other) = (await Wiki.SignIn(Ann), await Service.NewApp());

        foreach (var token in new[] { tokens.AccessToken, tokens.RefreshToken })
        {
            var own = await Wiki.Introspect(token);
            Assert.Equal(
                ["true", Ann.Id, Wiki.Id, "openid profile email"], "active sub client_id scope".Split(' ').Select(name => own[name]));
            Assert.Equal("""{"active":false}""", (await other.Introspect(token)).Text);
        }

        (await Wiki.Refresh(tokens)).Expect(200);
        Assert.False(await Wiki.IsActive(tokens.RefreshToken));
    }

    [Fact]
    public async Task Introspection_without_credentials_says_little_and_only_of_access_tokens()
    {
        var (tokens, anyone) = (await Wiki.SignIn(Ann), Service.NewAgent());

        Reply[] replies = [await anyone.PostForm(Introspect, new { token = tokens.AccessToken }),
            await anyone.Post(Introspect, null, TestApp.Bearer(tokens.AccessToken))];

        Assert.All(replies, reply =>
            Assert.Equal(["active", "client_id", "exp", "iss", "sub"], reply.Json.AsObject().Select(field => field.Key).Order()));
        Assert.Equal("false", (await anyone.PostForm(Introspect, new { token = tokens.RefreshToken }))["active"]);
    }

    [Theory]
    [InlineData("introspect")]
    [InlineData("revoke")]
    public async Task Wrong_credentials_are_401(string endpoint) =>
        (await Wiki.Call(endpoint, new { token = "any", client_secret = "wrong" })).ExpectError(401, "invalid_client");

    [Theory]
    [InlineData("access_token")]
    [InlineData("refresh_token")]
    public async Task Revoking_either_token_ends_both(string kind)
    {
        var tokens = await Wiki.SignIn(Ann);
        (await Wiki.UserInfo(tokens)).Expect(200);

        (await Wiki.Revoke(tokens.Reply[kind]!)).Expect(200);

        (await Wiki.UserInfo(tokens)).Expect(401);
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task Revoking_an_unknown_token_succeeds() => (await Wiki.Revoke("nonsense")).Expect(200);

    [Theory]
    [InlineData("revocation")]
    [InlineData("logout")]
    [InlineData("denial")]
    [InlineData("disabled user")]
    [InlineData("disabled app")]
    public async Task A_change_of_access_shows_at_once_here_and_within_five_seconds_elsewhere(string change)
    {
        await using var second = await Service.StartSecondInstance();
        var tokens = await Wiki.SignIn(Ann);
        (await Wiki.UserInfo(tokens)).Expect(200);
        (await Wiki.At(second).UserInfo(tokens)).Expect(200);

        await (change switch
        {
            "revocation" => Wiki.Revoke(tokens.RefreshToken),
            "logout" => Ann.SignOut(),
            "denial" => Admin.Revoke(Ann, Wiki),
            "disabled user" => Admin.Disable(Ann),
            _ => Admin.Change(Wiki, new { status = "disabled" }),
        });

        (await Wiki.UserInfo(tokens)).Expect(401);
        Pass(TimeSpan.FromSeconds(5));
        (await Wiki.At(second).UserInfo(tokens)).Expect(401);
    }
}
