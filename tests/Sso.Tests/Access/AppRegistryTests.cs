namespace Sso.Tests.Access;

/// <summary>The admin API's oauth-clients and app-permissions.</summary>
public sealed class AppRegistryTests(ServiceFixture fixture) : AppStory(fixture)
{
    private const string Apps = "/api/admin/oauth-clients";

    [Fact]
    public async Task A_new_app_has_safe_defaults_and_its_secret_is_shown_once()
    {
        var created = (await Admin.Post(Apps, new { name = "Shop", redirect_uris = new[] { "https://shop.example/cb" } })).Expect(201);

        Assert.StartsWith("cli_", created["client.client_id"]);
        Assert.Equal(
            ["approval", "user", "admin", "false", "0", "active", null],
            "access roles.0 roles.1 require_consent refresh_grace_seconds status legacy.0".Split(' ').Select(
                name => created[$"client.{name}"]));
        var (one, all) = (await Admin.Get($"{Apps}/{created["client.client_id"]}"), await Admin.Get(Apps));
        Assert.Equal(created["client"], one["client"]);
        Assert.Equal(all["count"], $"{all.Json["clients"]!.AsArray().Count}");
        Assert.Contains(created["client.client_id"]!, all.Text);
        Assert.DoesNotContain(created["client_secret"]!, one.Text + all.Text);
    }

    [Theory]
    [InlineData("name", "\"\"")]
    [InlineData("redirect_uris", """["http://shop.example/cb"]""")]
    [InlineData("redirect_uris", """["https://shop.example/cb#x"]""")]
    [InlineData("redirect_uris", """["https://*.example/cb"]""")]
    [InlineData("redirect_uris", """["javascript://x/%0aalert(1)"]""")]
    [InlineData("redirect_uris", "\"https://shop.example/cb\"")]
    [InlineData("homepage_uri", "\"javascript:alert(1)\"")]
    [InlineData("allowed_origins", """["https://shop.example/path"]""")]
    [InlineData("access", "\"everyone\"")]
    [InlineData("roles", "[]")]
    [InlineData("grant_types", """["implicit"]""")]
    [InlineData("refresh_grace_seconds", "61")]
    public async Task A_bad_field_is_refused_by_name_and_changes_nothing(string field, string json)
    {
        var before = await Admin.Get($"{Apps}/{Wiki.Id}");

        var refused = await Admin.Patch($"{Apps}/{Wiki.Id}", new JsonObject { ["description"] = "Changed", [field] = JsonNode.Parse(json) });

        Assert.Contains(field, refused.Expect(400)["error.message"]);
        Assert.Equal(before.Text, (await Admin.Get($"{Apps}/{Wiki.Id}")).Text);
    }

    [Fact]
    public async Task A_new_secret_kills_the_old_one()
    {
        var tokens = await Wiki.SignIn(Ann);

        var renewed = (await Admin.Post($"{Apps}/{Wiki.Id}/regenerate-secret")).Expect(200);

        (await Wiki.Refresh(tokens)).ExpectError(401, "invalid_client");
        (await (Wiki with { Secret = renewed["client_secret"] }).Refresh(tokens)).Expect(200);
    }

    [Fact]
    public async Task A_disabled_app_is_an_invalid_client_and_enabling_it_revives_no_token()
    {
        var tokens = await Wiki.SignIn(Ann);

        await Admin.Change(Wiki, new { status = "disabled" });
        (await Wiki.Refresh(tokens)).ExpectError(401, "invalid_client");
        (await Wiki.Authorize(Ann)).Expect(400);

        await Admin.Change(Wiki, new { status = "active" });
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        await Wiki.SignIn(Ann);
    }

    [Fact]
    public async Task A_deleted_app_is_gone_with_its_tokens()
    {
        var tokens = await Wiki.SignIn(Ann);

        (await Admin.Delete($"{Apps}/{Wiki.Id}")).Expect(200);

        (await Admin.Get($"{Apps}/{Wiki.Id}")).ExpectError(404, "NOT_FOUND");
        (await Wiki.UserInfo(tokens)).Expect(401);
    }

    [Fact]
    public async Task A_users_permissions_say_who_granted_what_and_until_when()
    {
        await Ann.SignIn();
        var end = Service.Clock.GetUtcNow().AddDays(7);

        Assert.Equal("approved", (await Admin.Approve(Ann, Wiki, "admin", end))["permission.status"]);

        var listed = await Admin.Get($"/api/admin/app-permissions/{Ann.Id}");
        Assert.Equal([Wiki.Id, Wiki.Name, "admin", "approved", Admin.Email],
            "clientId name role status grantedBy".Split(' ').Select(name => listed[$"apps.0.{name}"]));
        Assert.Equal(end, DateTimeOffset.Parse(listed["apps.0.expiresAt"]!), TimeSpan.FromSeconds(1));
        Assert.Equal("revoked", (await Admin.Revoke(Ann, Wiki))["permission.status"]);
    }

    [Theory]
    [InlineData("role", "emperor", 400)]
    [InlineData("status", "maybe", 400)]
    [InlineData("expiresAt", "next week", 400)]
    [InlineData("expiresAt", "2001-01-01T00:00:00Z", 400)]
    [InlineData("clientId", "cli_unknown", 404)]
    public async Task A_bad_permission_is_refused(string field, string value, int status)
    {
        await Ann.SignIn();
        var body = new JsonObject { ["clientId"] = Wiki.Id, ["role"] = "user", [field] = value };

        (await Admin.Post($"/api/admin/app-permissions/{Ann.Id}", body)).Expect(status);

        Assert.Null((await Admin.Get($"/api/admin/app-permissions/{Ann.Id}"))["apps.0"]);
    }

    [Fact]
    public async Task Only_an_admin_gets_in()
    {
        (await Ann.Get(Apps)).ExpectError(401, "UNAUTHORIZED");
        await Ann.SignIn();
        (await Ann.Get(Apps)).ExpectError(403, "FORBIDDEN");
        (await Ann.Post($"/api/admin/app-permissions/{Ann.Id}", new { clientId = Wiki.Id, role = "admin" })).ExpectError(403, "FORBIDDEN");
    }
}
