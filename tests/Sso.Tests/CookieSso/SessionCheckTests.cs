namespace Sso.Tests.CookieSso;

public sealed class SessionCheckTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Theory]
    [InlineData("/api/public/session")]
    [InlineData("/api/public/validate")]
    [InlineData("/api/sso/validate")]
    public async Task Either_cookie_or_a_token_says_who_this_is_until_logout(string route)
    {
        var tokens = await Wiki.SignIn(Ann);
        await Admin.Approve(Ann, Wiki, "admin");
        (string, string)[] proofs = [CookieOf("sso_session"), CookieOf("sso_token"), TestApp.Bearer(tokens.AccessToken)];

        foreach (var proof in proofs)
        {
            var reply = (await Service.NewAgent().Get($"{route}?client_id={Wiki.Id}", proof)).Expect(200);
            Assert.Equal(("true", Ann.Id, Ann.Email, Ann.Email), (reply["isValid"], reply["user.id"], reply["user.email"], reply["user.username"]));
            Assert.Equal(("admin", "approved"), (reply["user.role"], reply["user.permissionStatus"]));
            Assert.Equal(("true", "false"), (reply["user.permissions.isAdmin"], reply["user.permissions.canManageUsers"]));
            Assert.Equal((Ann.Id, Ann.Email, "admin"), (reply.Header("X-Auth-User"), reply.Header("X-Auth-Email"), reply.Header("X-Auth-Role")));
            Assert.True(DateTimeOffset.Parse(reply["session.expiresAt"]!) > Service.Clock.GetUtcNow());
        }

        (await Service.NewAgent().Post("/logout", null, proofs[1])).Expect(200);
        foreach (var proof in proofs)
        {
            var reply = (await Service.NewAgent().Get($"{route}?client_id={Wiki.Id}", proof)).Expect(401);
            Assert.Equal(("false", null), (reply["isValid"], reply.Header("X-Auth-User")));
        }
    }

    [Fact]
    public async Task A_check_runs_the_gate_of_the_origins_app()
    {
        var payroll = await Service.NewApp(new { access = "approval" });
        Assert.Equal("false", (await Verify()).Expect(401)["authenticated"]);
        await Ann.SignIn();

        var pending = (await Verify()).Expect(403);
        Assert.Equal(("APP_ACCESS_PENDING", payroll.Origin), (pending.Error, pending.Header("Access-Control-Allow-Origin")));
        await Admin.Approve(Ann, payroll);
        Assert.Equal(("true", Ann.Id), ((await Verify())["authenticated"], (await Verify())["user.id"]));
        await Admin.Revoke(Ann, payroll);
        (await Verify()).ExpectError(403, "APP_ACCESS_REVOKED");

        Task<Reply> Verify() => Ann.Get("/verify", ("Origin", payroll.Origin));
    }

    [Fact]
    public async Task No_app_several_apps_or_a_disagreement_is_refused_and_named()
    {
        var (other, tokens) = (await Service.NewApp(), await Wiki.SignIn(Ann));
        await Service.NewApp(new { allowed_origins = new[] { other.Origin } });

        await Refused("names no app", Ann.Get("/api/public/validate"));
        await Refused("names no app", Service.NewAgent().Get("/api/public/session", CookieOf("sso_token")));
        await Refused("no active app", Ann.Get("/verify?client_id=nobody"));
        await Refused("Several apps", Ann.Get("/verify", ("Origin", other.Origin)));
        await Refused("not one of", Ann.Get("/api/public/session", ("Origin", "https://other.test")));
        await Refused("do not agree", Ann.Get($"/verify?client_id={other.Id}", ("Origin", Wiki.Origin)));
        await Refused("do not agree", Ann.Get($"/verify?client_id={other.Id}", TestApp.Bearer(tokens.AccessToken)));
        (await Ann.Get($"/verify?client_id={other.Id}", ("Origin", other.Origin))).Expect(200);
        Assert.Null((await Ann.Session()).Expect(200)["user.role"]);

        static async Task Refused(string words, Task<Reply> reply) => Assert.Contains(words, (await reply).Expect(403)["error.message"]);
    }

    [Fact]
    public async Task The_default_app_stands_in_for_a_check_that_names_none()
    {
        await using var instance = await Service.StartSecondInstance(new() { Settings = { ["Sso__Cookie__DefaultApp"] = Wiki.Id } });
        await Ann.SignIn();

        Assert.Equal("user", (await instance.NewAgent().Get("/api/sso/validate", CookieOf("sso_token"))).Expect(200)["user.role"]);
    }

    [Fact]
    public async Task The_shared_cookie_counts_nowhere_else()
    {
        await Wiki.SignIn(Ann);
        await Admin.SignIn();
        var (server, referer) = (Service.NewAgent(), ("Referer", $"{Wiki.Origin}/"));

        (await server.Get("/session-check.png", CookieOf("sso_token"), referer)).Expect(401);
        Assert.DoesNotContain(Ann.Id, (await server.Get("/session-bridge.html", CookieOf("sso_token"), referer)).Expect(200).Text);
        (await server.Get($"/login?redirect={Wiki.Origin}/", CookieOf("sso_token"))).Expect(200);
        (await server.Get("/api/admin/oauth-clients", ("Cookie", $"sso_token={Admin.Cookie("sso_token")}"))).Expect(401);
    }

    [Theory]
    [InlineData("/session-check.png")]
    [InlineData("/session-bridge.html")]
    [InlineData("/api/sso/validate?callback=show")]
    public async Task What_any_site_can_embed_needs_an_apps_Referer(string url)
    {
        await Admin.Change(Wiki, new { legacy = new[] { "jsonp" } });
        await Ann.SignIn();

        (await Ann.Get(url)).Expect(403);
        (await Ann.Get(url, ("Referer", $"{Wiki.Origin}.other.test/"))).Expect(403);
        (await Ann.Get(url, ("Referer", $"{Wiki.Origin}/page"))).Expect(200);
    }

    private (string, string) CookieOf(string name) => ("Cookie", $"{name}={Ann.Cookie(name)}");
}
