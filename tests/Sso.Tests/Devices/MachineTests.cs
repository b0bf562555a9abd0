namespace Sso.Tests.Devices;

public sealed class MachineTests(ServiceFixture fixture) : Story(fixture)
{
    private Task<TestApp> NewMachine(params string[] scopes) => Service.NewApp(new
    {
        grant_types = new[] { "client_credentials", "authorization_code" },
        allowed_scopes = scopes.Concat(["openid", "profile", "email"]),
    });

    private static Task<Reply> Ask(TestApp app, string? scope = null) => app.Call("token", new { grant_type = "client_credentials", scope });

    private Task<Reply> ListApps(Tokens tokens) => Service.NewAgent().Get("/api/admin/oauth-clients", TestApp.Bearer(tokens.AccessToken));

    [Fact]
    public async Task A_machine_gets_its_apps_own_scopes_and_nothing_about_a_user()
    {
        var job = await NewMachine("reports:read", "reports:write");

        var tokens = new Tokens(await Ask(job));

        Assert.Equal(("reports:read reports:write", null, null), (tokens.Reply["scope"], tokens.Reply["id_token"], tokens.Reply["refresh_token"]));
        Assert.Equal((job.Id, "client_credentials"), (tokens.AccessClaim("sub"), tokens.AccessClaim("gty")));
        Assert.All(["sid", "role", "permissionStatus", "amr"], claim => Assert.Null(tokens.AccessClaim(claim)));
        Assert.Equal("reports:read", (await Ask(job, "openid reports:read sso:admin"))["scope"]);
        (await Ask(job, "sso:admin")).ExpectError(400, "invalid_scope");
    }

    [Fact]
    public async Task Its_token_passes_for_no_user()
    {
        var job = await NewMachine("reports:read");
        var (token, caller) = (new Tokens(await Ask(job)).AccessToken, Service.NewAgent());

        foreach (var path in new[] { "/api/oauth/userinfo", "/api/public/session", "/api/public/validate", "/api/sso/validate", "/verify" })
        {
            (await caller.Get(path, TestApp.Bearer(token))).Expect(401);
        }

        Assert.Equal("false", (await caller.PostForm("/api/oauth/introspect", new { token }))["active"]);
        Assert.Equal("client_credentials", (await job.Introspect(token))["gty"]);
    }

    [Fact]
    public async Task The_admin_scope_opens_the_admin_API_to_a_machine_and_never_to_a_users_token()
    {
        var (job, other) = (await NewMachine("sso:admin"), await NewMachine("reports:read"));

        (await ListApps(new Tokens(await Ask(job, "sso:admin")))).Expect(200);

        (await ListApps(new Tokens(await Ask(other)))).Expect(403);
        var admins = await job.SignIn(Admin, new { scope = "openid sso:admin" });
        Assert.Equal("openid", admins.Reply["scope"]);
        (await ListApps(admins)).Expect(403);
    }

    [Fact]
    public async Task Revocation_a_withdrawn_scope_and_a_new_secret_each_take_effect_at_once()
    {
        var job = await NewMachine("sso:admin");
        var (revoked, kept) = (new Tokens(await Ask(job)), new Tokens(await Ask(job)));

        await job.Revoke(revoked.AccessToken);
        (await ListApps(revoked)).Expect(401);
        (await ListApps(kept)).Expect(200);

        await Admin.Change(job, new { allowed_scopes = new[] { "openid" } });
        (await ListApps(kept)).Expect(403);

        (await Admin.Post($"/api/admin/oauth-clients/{job.Id}/regenerate-secret")).Expect(200);
        (await ListApps(kept)).Expect(401);
    }

    [Fact]
    public async Task It_takes_the_grant_type_and_the_secret()
    {
        (await Ask(await Service.NewApp())).ExpectError(400, "unauthorized_client");
        (await Ask(await NewMachine() with { Secret = null })).ExpectError(401, "invalid_client");
    }
}
