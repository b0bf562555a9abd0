namespace Sso.Tests.Access;

public sealed class GateTests(ServiceFixture fixture) : Story(fixture)
{
    [Fact]
    public async Task The_first_sign_in_files_one_request_and_approval_lets_the_user_in_with_a_role()
    {
        var payroll = await Service.NewApp(new { access = "approval", roles = new[] { "viewer", "editor" } });

        var pending = (await payroll.Visit(Ann)).Expect(200);
        await payroll.Visit(Ann);

        Assert.Contains("Access Pending Approval", pending.Words);
        Assert.Equal("access_denied", (await payroll.Authorize(Ann, new { prompt = "none" })).Error);
        var request = Assert.Single(await RequestsFor(payroll))!;
        Assert.Equal([Ann.Id, Ann.Email, payroll.Name], "userId email appName".Split(' ').Select(name => (string?)request[name]));
        await Admin.WaitForMail(Ann.Email);

        await Admin.Approve(Ann, payroll, "editor");

        Assert.Contains("editor", (await Ann.WaitForMail("approved")).Text);
        Assert.Equal("editor", (await payroll.SignIn(Ann)).IdClaim("role"));
        Assert.Empty(await RequestsFor(payroll));
        Assert.Single(await Admin.Inbox(), mail => mail.Text.Contains(Ann.Email));
    }

    [Fact]
    public async Task A_denied_user_is_told_and_can_go_back_to_the_app_or_switch_account()
    {
        var (payroll, bob) = (await Service.NewApp(new { access = "approval", auto_approve_domains = new[] { "team.example" } }),
            Service.NewPerson("bob", "team.example"));
        await payroll.Visit(Ann);

        await Admin.Revoke(Ann, payroll);

        await Ann.WaitForMail("denied");
        var denied = (await payroll.Visit(Ann)).Expect(403);
        Assert.Contains("Access Denied", denied.Words);
        Assert.Equal("access_denied", (await payroll.Authorize(Ann, new { prompt = "none" })).Error);
        var back = await Ann.Press(denied, payroll.Name);
        Assert.Equal(("access_denied", "some-state"), (back.Error, back.Query("state")));
        var pinPage = await Ann.Submit(await Ann.Press(denied, "account"), new { email = bob.Email });
        var asBob = await Ann.Submit(pinPage, new { pin = (await bob.SignInMail()).Pin });
        Assert.Equal(bob.Email, new Tokens(await payroll.Exchange(asBob.Query("code")!)).IdClaim("email"));
    }

    [Fact]
    public async Task An_apps_approvers_get_its_requests_instead_of_the_admins()
    {
        var boss = Service.NewPerson("boss");
        var payroll = await Service.NewApp(new { access = "approval", approvers = new[] { boss.Email } });

        await payroll.Visit(Ann);

        Assert.Contains(payroll.Name, (await boss.WaitForMail(Ann.Email)).Subject);
        Assert.DoesNotContain(await Admin.Inbox(), mail => mail.Text.Contains(Ann.Email));
    }

    [Fact]
    public async Task An_app_by_invitation_files_no_request()
    {
        var vault = await Service.NewApp(new { access = "invite" });

        Assert.Contains("Access Denied", (await vault.Visit(Ann)).Expect(403).Words);
        Assert.Empty(await RequestsFor(vault));

        await Admin.Approve(Ann, vault);
        await vault.SignIn(Ann);
    }

    [Theory]
    [InlineData("team.example", true)]
    [InlineData("sub.team.example", false)]
    [InlineData("notteam.example", false)]
    public async Task A_listed_domain_is_let_in_at_once(string domain, bool enters)
    {
        var payroll = await Service.NewApp(new { access = "approval", auto_approve_domains = new[] { "Team.Example" } });

        Assert.Equal(enters, (await payroll.Visit(Service.NewPerson(domain: domain))).Location is not null);
    }

    [Fact]
    public async Task A_revocation_ends_that_apps_tokens_yields_to_nothing_and_approving_again_revives_none()
    {
        var (wiki, shop) = (await Service.NewApp(new { auto_approve_domains = new[] { "example.com" } }), await Service.NewApp());
        var (tokens, elsewhere, code) =
            (await wiki.SignIn(Ann, new { scope = "offline_access" }), await shop.SignIn(Ann), await wiki.GetCode(Ann));

        await Admin.Revoke(Ann, wiki);

        (await wiki.Visit(Ann)).Expect(403);
        (await wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        (await shop.Refresh(elsewhere)).Expect(200);
        await Admin.Approve(Ann, wiki);
        (await wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        (await wiki.Exchange(code)).ExpectError(400, "invalid_grant");
        Assert.False(await wiki.IsActive(tokens.AccessToken));
        await wiki.SignIn(Ann);
    }

    [Fact]
    public async Task An_expired_permission_denies_even_at_an_open_app_and_is_never_swept()
    {
        var wiki = await Service.NewApp();
        var tokens = await wiki.SignIn(Ann);
        await Admin.Approve(Ann, wiki, expiresAt: Service.Clock.GetUtcNow().AddMinutes(10));

        Pass(TimeSpan.FromMinutes(10));

        Assert.False(await wiki.IsActive(tokens.AccessToken));
        (await wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        Pass(TimeSpan.FromDays(400));
        await Service.RunTimers();
        (await wiki.Visit(Ann)).Expect(403);
    }

    [Fact]
    public async Task A_revocation_outlives_deleting_and_remaking_the_account()
    {
        var wiki = await Service.NewApp();
        await wiki.SignIn(Ann);
        await Admin.Revoke(Ann, wiki);

        (await Admin.Delete($"/api/admin/public-users/{Ann.Id}")).Expect(200);

        (await wiki.Visit(Ann.OnAnotherDevice())).Expect(403);
    }

    [Fact]
    public async Task Consent_is_asked_once_for_each_scope_and_may_be_refused()
    {
        var app = await Service.NewApp(new { require_consent = true });
        var question = (await app.Visit(Ann)).Expect(200);

        Assert.Equal("consent_required", (await app.Authorize(Ann, new { prompt = "none" })).Error);
        Assert.Equal("access_denied", (await Ann.Press(question, "Cancel")).Error);
        (await app.Exchange((await Ann.Submit(question)).Query("code")!)).Expect(200);
        await app.SignIn(Ann, new { prompt = "none" });
        (await app.Authorize(Ann, new { scope = "openid offline_access" })).Expect(200);
        Assert.NotNull((await Ann.Submit((await app.Authorize(Ann, new { prompt = "consent" })).Expect(200))).Query("code"));
    }

    [Fact]
    public async Task Consent_cannot_be_given_from_the_apps_own_site()
    {
        var app = await Service.NewApp(new { require_consent = true });
        var form = (await app.Visit(Ann)).Page.Forms[0]!;
        var fields = form.QuerySelectorAll("input").ToDictionary(input => input.GetAttribute("name")!, input => input.GetAttribute("value"));

        (await Ann.PostForm(form.GetAttribute("action")!, fields, ("Origin", app.Origin), ("Sec-Fetch-Mode", "navigate"))).Expect(403);

        Assert.Equal("consent_required", (await app.Authorize(Ann, new { prompt = "none" })).Error);
    }

    [Fact]
    public async Task A_revocation_follows_its_address_onto_an_account_that_was_let_in_automatically()
    {
        var (wiki, alias) = (await Service.NewApp(), Service.NewPerson());
        await wiki.SignIn(Ann);
        await Admin.Revoke(Ann, wiki);
        (await Admin.Delete($"/api/admin/public-users/{Ann.Id}")).Expect(200);
        var tokens = await wiki.SignIn(alias);

        var pinPage = await alias.Submit(await alias.Open("/account/address"), new { email = Ann.Email });
        (await alias.Submit(pinPage, new { pin = (await Ann.SignInMail()).Pin })).Expect(200);

        (await wiki.Authorize(alias)).Expect(403);
        Assert.Equal("invalid_grant", (await wiki.Refresh(tokens)).Error);
    }

    [Fact]
    public async Task An_end_date_is_not_shed_by_deleting_the_account_before_it()
    {
        var wiki = await Service.NewApp();
        await wiki.SignIn(Ann);
        await Admin.Approve(Ann, wiki, expiresAt: Service.Clock.GetUtcNow().AddMinutes(1));

        (await Admin.Delete($"/api/admin/public-users/{Ann.Id}")).Expect(200);
        Pass(TimeSpan.FromMinutes(2));

        (await wiki.Visit(Ann.OnAnotherDevice())).Expect(403);
    }

    [Fact]
    public async Task A_role_taken_off_the_app_is_no_longer_issued()
    {
        var wiki = await Service.NewApp();
        var tokens = await wiki.SignIn(Ann);
        await Admin.Approve(Ann, wiki, "admin");

        await Admin.Change(wiki, new { roles = new[] { "user" } });

        Assert.Equal("user", new Tokens(await wiki.Refresh(tokens)).IdClaim("role"));
    }

    private async Task<IEnumerable<JsonNode?>> RequestsFor(TestApp app) =>
        (await Admin.Get("/api/admin/access-requests")).Json["requests"]!.AsArray().Where(request => (string?)request!["clientId"] == app.Id);
}
