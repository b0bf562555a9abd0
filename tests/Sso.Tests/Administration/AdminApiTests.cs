namespace Sso.Tests.Administration;

public sealed class AdminApiTests(ServiceFixture fixture) : Story(fixture)
{
    [Fact]
    public async Task An_appointed_admin_is_told_listed_and_dismissed()
    {
        var id = (await Admin.Post("/api/admin/users", new { email = Ann.Email, name = "Zoe" })).Expect(201)["user.id"];
        Assert.EndsWith("/console", (await Ann.WaitForMail("now an admin")).Link);
        await Ann.SignIn();

        var first = (await Ann.Get("/api/admin/users?limit=1")).Expect(200);
        Assert.Equal((Admin.Email, "super-admin"), (first["users.0.email"], first["users.0.role"]));
        Assert.Equal("admin", (await Ann.Get($"/api/admin/users?limit=1&cursor={first["nextCursor"]}"))["users.0.role"]);
        Assert.Equal(id, (await Ann.Get("/api/admin/users?q=zo"))["users.0.id"]);
        (await Ann.Patch($"/api/admin/public-users/{Admin.Id}", new { status = "disabled" })).ExpectError(403, "INSUFFICIENT_ROLE");

        (await Admin.Delete($"/api/admin/users/{id}")).Expect(200);
        (await Ann.Get("/api/admin/users")).Expect(403);
        Assert.True(await Ann.IsSignedIn());
    }

    [Fact]
    public async Task The_last_super_admin_stays()
    {
        (await Admin.Post("/api/admin/users", new { email = Ann.Email, role = "root" })).Expect(400);

        (await Admin.Delete($"/api/admin/users/{Admin.Id}")).Expect(409);
        (await Admin.Delete($"/api/admin/public-users/{Admin.Id}")).ExpectError(409, "LAST_SUPER_ADMIN");
        Assert.Contains("last super-admin", (await Admin.Press(await Admin.Open($"/console/users/{Admin.Id}/disable"), "Disable the account")).Expect(409).Words);
    }

    [Fact]
    public async Task The_audit_log_says_who_did_what_newest_first_by_filter_and_page()
    {
        var app = await Service.NewApp(new { access = "approval" });
        await app.Visit(Ann);
        Pass(TimeSpan.FromSeconds(1));
        await Admin.Approve(Ann, app);

        var first = await Admin.Get($"/api/admin/audit-logs?userId={Ann.Id}&limit=2");
        Assert.Equal(("access_approved", Admin.Email, app.Id), (first["events.0.action"], first["events.0.actor"], first["events.0.clientId"]));
        Assert.True(System.Net.IPAddress.TryParse(first["events.0.ip"], out _));
        Assert.Equal(["sign_in"], await Actions($"userId={Ann.Id}&cursor={first["nextCursor"]}"));
        Assert.Equal(["access_requested", "app_created"], await Actions($"clientId={app.Id}&before={first["events.0.time"]}"));
        Assert.Equal(["app_created"], await Actions($"clientId={app.Id}&action=app_created"));

        var page = await Admin.Open($"/console/audit?user={Ann.Email}&limit=2");
        Assert.StartsWith("Sign in", Assert.Single((await Admin.Press(page, "Next page")).Page.QuerySelectorAll("tbody tr")).TextContent.Trim());

        async Task<IEnumerable<string>> Actions(string query) =>
            (await Admin.Get($"/api/admin/audit-logs?{query}")).Expect(200).Json["events"]!.AsArray().Select(entry => (string)entry!["action"]!);
    }

    [Theory]
    [InlineData("/api/admin/audit-logs?from=yesterday")]
    [InlineData("/api/admin/users?cursor=x")]
    [InlineData("/console/audit?to=31.1.2030")]
    [InlineData("/console/users?limit=0")]
    [InlineData("/console/apps?done=a&done=b")]
    [InlineData("/console/requests?user=x")]
    public async Task A_bad_query_is_a_400(string url)
    {
        await Admin.SignIn();
        (await Admin.Get(url)).Expect(400);
    }
}
