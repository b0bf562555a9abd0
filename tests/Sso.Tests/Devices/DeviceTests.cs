namespace Sso.Tests.Devices;

public sealed class DeviceTests(ServiceFixture fixture) : Story(fixture)
{
    private async Task<Device> NewDevice(object? fields = null) => await Device.Start(await Device.NewApp(Service, fields));

    [Fact]
    public async Task The_link_leads_to_one_page_that_names_the_app_shows_the_code_and_asks()
    {
        var tv = await NewDevice(new { name = "Lobby TV", require_consent = true });

        var page = await Ann.SignInAt(await Ann.Open(tv.Link));
        Assert.Contains("Connect Lobby TV?", page.Words);
        Assert.Contains(tv.UserCode, page.Words);
        await Ann.Open($"{tv.Link}&approve=1");
        (await tv.Poll()).ExpectError(400, "authorization_pending");
        Assert.Contains("Device connected", (await Ann.Press(page, "Allow")).Words);
        Assert.Contains("Device connected", (await Ann.Press(page, "Allow")).Words);

        var tokens = new Tokens(await tv.Poll());
        Assert.Equal((Ann.Email, "user"), (tokens.IdClaim("email"), tokens.AccessClaim("role")));
        (await tv.Poll()).ExpectError(400, "invalid_grant");
        (await tv.App.Refresh(tokens)).Expect(200);
    }

    [Fact]
    public async Task Polling_too_fast_adds_five_seconds_each_time_until_the_code_expires()
    {
        var tv = await NewDevice();
        foreach (var (seconds, error) in new[] { (0, "authorization_pending"), (5, "authorization_pending"), (2, "slow_down"), (5, "slow_down"), (15, "authorization_pending"), (900, "expired_token") })
        {
            Pass(TimeSpan.FromSeconds(seconds));
            (await tv.Poll()).ExpectError(400, error);
        }

        await Ann.SignIn();
        Assert.Contains("has expired", (await Ann.Open(tv.Link)).Expect(400).Words);
        Pass(TimeSpan.FromHours(1));
        await Service.RunTimers();
        (await tv.Poll()).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task A_denial_reaches_the_device_and_is_final()
    {
        var (tv, bob) = (await NewDevice(), Service.NewPerson("bob"));
        await Ann.SignIn();
        await bob.SignIn();
        var (anns, bobs) = (await Ann.Open(tv.Link), await bob.Open(tv.Link));

        await Ann.Press(anns, "Deny");

        Assert.Contains("not connected", (await Ann.Press(anns, "Allow")).Words);
        (await bob.Press(bobs, "Allow")).Expect(400);
        (await tv.Poll()).ExpectError(400, "access_denied");
    }

    [Fact]
    public async Task The_gate_decides_before_the_page_asks_and_again_before_tokens_are_given()
    {
        var tv = await NewDevice(new { access = "approval" });
        await Ann.SignIn();
        Assert.Contains("Access Pending Approval", (await Ann.PostForm("/device", new { user_code = tv.UserCode, approve = 1 })).Words);
        (await tv.Poll()).ExpectError(400, "authorization_pending");
        await Admin.Approve(Ann, tv.App);
        await tv.ApproveAs(Ann);

        await Admin.Revoke(Ann, tv.App);

        (await tv.Poll()).ExpectError(400, "access_denied");
        var again = await Device.Start(tv.App);
        await Ann.Press((await Ann.Open(again.Link)).Expect(403), "Back to");
        (await again.Poll()).ExpectError(400, "access_denied");
    }

    [Fact]
    public async Task Another_origin_can_neither_approve_nor_deny()
    {
        var (tv, wiki) = (await NewDevice(), await Service.NewApp());
        await Ann.SignIn();

        (await Ann.PostForm("/device", new { user_code = tv.UserCode, approve = 1 }, ("Origin", wiki.Origin))).Expect(403);
        await Ann.Open($"{tv.Link}&sso_cancel=1", ("Sec-Fetch-Site", "cross-site"));

        (await tv.Poll()).ExpectError(400, "authorization_pending");
    }

    [Fact]
    public async Task A_code_is_taken_however_it_is_typed_but_not_after_ten_wrong_ones()
    {
        var tv = await NewDevice();
        await Ann.SignIn();
        var form = await Ann.Open(tv.Asked["verification_uri"]!);
        for (var guess = 0; guess < 10; guess++)
        {
            Assert.Contains(tv.UserCode, (await Ann.Submit(form, new { user_code = $" {tv.UserCode.ToLowerInvariant().Replace('-', ' ')} " })).Expect(200).Words);
            (await Ann.Submit(form, new { user_code = "BBBB-BBBB" })).Expect(400);
        }

        (await Ann.Open(tv.Link)).Expect(429);
    }

    [Fact]
    public async Task Only_an_app_that_may_use_the_flow_does_and_only_with_its_own_code()
    {
        var (tv, other) = (await NewDevice(new { token_endpoint_auth_method = "client_secret_post" }), await Device.NewApp(Service));
        await Ann.SignIn();
        await tv.ApproveAs(Ann);

        (await (await Service.NewApp()).Call("device-authorization", new { })).ExpectError(400, "unauthorized_client");
        (await (tv.App with { Secret = "wrong" }).Call("device-authorization", new { })).ExpectError(401, "invalid_client");
        (await (tv with { App = other }).Poll()).ExpectError(400, "invalid_grant");
        (await tv.App.Call("token", new { grant_type = Device.GrantType, device_code = tv.UserCode })).ExpectError(400, "invalid_grant");
        (await tv.Poll()).Expect(200);
    }

    [Fact]
    public async Task Signing_out_ends_a_devices_tokens_unless_it_has_offline_access_and_it_never_gets_the_admin_scope()
    {
        var app = await Device.NewApp(Service, new { allowed_scopes = new[] { "openid", "offline_access", "sso:admin" } });
        var (tied, lasting) = (await Device.Start(app, "openid"), await Device.Start(app, "openid offline_access sso:admin"));
        await Ann.SignIn();
        await tied.ApproveAs(Ann);
        await lasting.ApproveAs(Ann);
        var (tiedTokens, lastingTokens) = (new Tokens(await tied.Poll()), new Tokens(await lasting.Poll()));

        await Ann.SignOut();

        (await app.Refresh(tiedTokens)).ExpectError(400, "invalid_grant");
        Assert.Equal("openid offline_access", (await app.Refresh(lastingTokens)).Expect(200)["scope"]);
    }

    [Fact]
    public async Task The_npm_package_openid_client_completes_both_grants()
    {
        var app = await Service.NewApp(new { grant_types = new[] { Device.GrantType, "client_credentials" }, allowed_scopes = new[] { "openid", "email", "reports:read" } });
        await Ann.SignIn();
        var cookies = Ann.Cookies.GetCookieHeader(new Uri(Service.Issuer));

        var saw = JsonNode.Parse(await Node.Run("machine-and-device.js", [Service.Issuer, app.Id, app.Secret!, cookies]))!;

        Assert.Equal((app.Id, "reports:read", Ann.Email), ((string?)saw["machine"], (string?)saw["scope"], (string?)saw["email"]));
    }
}
