using Sso.Functions.Identity.Users;

namespace Sso.Tests.Providers;

public sealed class JoiningTests(ProviderFixture fixture) : ProviderStory(fixture)
{
    [Theory]
    [InlineData("google")]
    [InlineData("facebook")]
    public async Task A_vouched_or_proven_address_joins_its_account_and_the_owner_is_told(string provider)
    {
        await Ann.Register();
        Says(provider, $$"""{"email": " {{Ann.Email.ToUpperInvariant()}}"}""");
        var phone = Ann.OnAnotherDevice();
        var reply = await ContinueWith(provider, phone);

        Assert.Equal(Ann.Id, (await Exchange(provider == "google" ? reply : await ProveAddress(reply, phone))).IdClaim("sub"));
        await Ann.WaitForMail("was linked to your account");
        Assert.Equal(provider,
            (await Service.Get<Functions.Identity.Audit.AuditLog>().Read(new(Ann.Id, Action: "provider_linked"), new())).Items.Single().Detail);
        (await Ann.LogIn()).Expect(200);
    }

    [Fact]
    public async Task An_app_that_names_the_provider_gets_an_unproven_address_that_leads_nobody_in()
    {
        var line = await Exchange(await Wiki.Authorize(Ann.OnAnotherDevice(), new { provider = "line" }));

        Assert.Equal((Ann.Email, "false"), (line.IdClaim("email"), line.IdClaim("email_verified")));
        Assert.Empty(await Ann.Inbox());
        Assert.NotEqual(line.IdClaim("sub"), (await Wiki.SignIn(Ann)).IdClaim("sub"));
    }

    [Fact]
    public async Task An_unproven_address_makes_no_admin_and_earns_no_approval()
    {
        var payroll = await Service.NewApp(new { access = "approval", auto_approve_domains = new[] { "example.com" } });
        Says("facebook", """{"email": "admin@example.com"}""");

        Assert.Contains("Access Pending Approval", (await payroll.Authorize(Ann, new { provider = "facebook" })).Words);
        (await Ann.Get("/api/admin/oauth-clients")).Expect(403);
    }

    [Fact]
    public async Task An_account_without_an_address_gains_the_one_that_its_user_proves()
    {
        Says("line", """{"email": null}""");
        var before = await Exchange(await Wiki.Authorize(Ann.OnAnotherDevice(), new { provider = "line" }));
        var after = await Exchange(await ProveAddress(await ContinueWith("line")));

        Assert.Null(before.IdClaim("email"));
        Assert.Equal((before.IdClaim("sub"), Ann.Email), (after.IdClaim("sub"), after.IdClaim("email")));
    }

    [Fact]
    public async Task Two_accounts_that_apps_know_stay_separate_and_the_mail_says_so()
    {
        await Ann.SignIn();
        var line = await Exchange(await Wiki.Authorize(Ann.OnAnotherDevice(), new { provider = "line" }));
        var phone = Ann.OnAnotherDevice();

        Assert.Equal(Ann.Id, (await Exchange(await ProveAddress(await ContinueWith("line", phone), phone))).IdClaim("sub"));
        Assert.Contains("stay separate", (await Ann.SignInMail()).Text);
        Assert.Equal(line.IdClaim("sub"), (await Exchange(await Wiki.Authorize(phone, new { provider = "line" }))).IdClaim("sub"));
    }

    [Fact]
    public async Task Opening_the_link_that_a_stranger_asked_for_does_not_link_the_stranger()
    {
        var stranger = Service.NewPerson();
        await stranger.Submit(await ContinueWith("line", stranger), new { email = Ann.Email });
        await Ann.Submit(await Ann.Open((await Ann.SignInMail()).Link), new { email = Ann.Email });

        Assert.True(await Ann.IsSignedIn());
        Assert.Contains("Confirm your address", (await ContinueWith("line", stranger)).Words);
    }

    [Fact]
    public async Task A_stranger_who_registered_the_address_first_keeps_no_password()
    {
        (await Service.NewAgent().Post("/api/public/register", new { email = Ann.Email, password = Person.GoodPassword })).Expect(201);
        await Exchange(await ContinueWith("google"));

        (await Ann.LogIn()).Expect(401);
    }

    [Fact]
    public async Task An_imported_unverified_address_is_proven_first_and_loses_its_password()
    {
        await Ann.Register();
        await Service.Get<UserStore>().Change(Ann.Id, user => (user.EmailVerified, user.Identities) = (false, [new("facebook", $"{Subject}")]));
        var phone = Ann.OnAnotherDevice();
        var page = await Wiki.Authorize(phone, new { provider = "facebook" });

        (await phone.Submit(page, new { email = "other@example.com" })).Expect(400);
        Assert.Equal(Ann.Id, (await Exchange(await ProveAddress(page, phone))).IdClaim("sub"));
        (await Ann.LogIn()).Expect(401);
    }

    [Fact]
    public async Task A_disabled_user_is_refused_by_a_known_identity_and_by_a_new_one()
    {
        Ann.Id = (await Exchange(await ContinueWith("google"))).IdClaim("sub")!;
        await Service.Admin.Disable(Ann);

        Assert.Contains("disabled", (await ContinueWith("google")).Expect(403).Words);
        Assert.Contains("disabled", (await ContinueWith("github")).Expect(403).Words);
    }

    [Fact]
    public async Task Closed_sign_up_holds_at_providers()
    {
        await using var service = await TestService.Start(Fixture.With(("Sso__SignUp__Enabled", "false")));
        var (app, newcomer) = (await service.NewApp(), service.NewPerson());

        Assert.Contains("by invitation", (await app.Authorize(newcomer, new { provider = "google" })).Expect(403).Words);
        await newcomer.Submit(await app.Authorize(newcomer, new { provider = "line" }), new { email = newcomer.Email });
        Assert.DoesNotContain("PIN", (await newcomer.WaitForMail()).Text);
    }

    [Theory]
    [InlineData("google", "github")]
    [InlineData("line", "line")]
    public async Task First_sign_ins_that_race_make_one_account(string one, string other)
    {
        var backs = await Task.WhenAll(
            Enumerable.Range(0, 6).Select(turn => Wiki.Authorize(Ann.OnAnotherDevice(), new { provider = turn % 2 == 0 ? one : other })));

        Assert.Single((await Task.WhenAll(backs.Select(Exchange))).Select(tokens => tokens.IdClaim("sub")).Distinct());
    }

    [Fact]
    public async Task The_provider_subject_switch_is_fixed_at_first_issue()
    {
        var (early, late) = (await Keyed(), await Keyed());
        await early.SignIn(Ann);
        var tokens = await late.SignIn(Ann, new { provider = "microsoft" });

        string?[] subjects =
            [tokens.IdClaim("sub"), tokens.AccessClaim("sub"), (await late.UserInfo(tokens))["sub"], (await late.Introspect(tokens.AccessToken))["sub"]];
        Assert.All(subjects, subject => Assert.Equal($"microsoft_{Subject}", subject));
        Assert.Equal($"microsoft_{Subject}", (await late.SignIn(Ann, new { provider = "google" })).IdClaim("sub"));
        Assert.Equal((Ann.Id, Ann.Id), ((await early.SignIn(Ann)).IdClaim("sub"), (await Wiki.SignIn(Ann)).IdClaim("sub")));

        Task<TestApp> Keyed() => Service.NewApp(new { legacy = new[] { "provider_subject" } });
    }

    [Fact]
    public async Task A_signed_in_user_links_a_provider_that_nobody_else_has()
    {
        var bob = Service.NewPerson("bob");
        await Task.WhenAll(Ann.SignIn(), bob.SignIn());

        (await Ann.Post("/account/providers/line/link", null, ("Origin", Wiki.Origin))).Expect(403);
        Assert.Contains("That account is linked", (await Link(Ann)).Words);
        Assert.Contains("belongs to another user", (await Link(bob)).Expect(409).Words);
        Assert.Equal(Ann.Id, (await Exchange(await ContinueWith("line", Ann.OnAnotherDevice()))).IdClaim("sub"));
        await Ann.WaitForMail("LINE was linked");
        Service.Clock.Advance(TimeSpan.FromMinutes(11));
        Assert.Equal("/login", (await Link(Ann)).Url.AbsolutePath);

        static async Task<Reply> Link(Person person) => await person.Follow(await person.Post("/account/providers/line/link"));
    }

    [Fact]
    public async Task A_second_factor_is_due_before_a_provider_signs_in_or_joins()
    {
        await Ann.SignIn();
        var (authenticator, laptop) = (await Phone.Enrol(Ann), Ann.OnAnotherDevice());
        var page = await ContinueWith("google", laptop);

        Assert.Equal(("/login/totp", false), (page.Url.AbsolutePath, await laptop.IsSignedIn()));
        Assert.Empty((await Service.Get<UserStore>().Get(Ann.Id)).Identities);
        var tokens = await Exchange(await laptop.Submit(page, new { code = authenticator.NextCode() }));
        Assert.Equal("""["fed","otp","mfa"]""", Tokens.Decode(tokens.IdToken)["amr"]!.ToJsonString());
        await Ann.WaitForMail("Google was linked");
        Assert.Equal("/login/totp", (await ContinueWith("google", Ann.OnAnotherDevice())).Url.AbsolutePath);
    }

    [Fact]
    public async Task Linking_needs_the_second_factor_and_ends_with_the_session_that_began_it()
    {
        await Ann.SignIn();
        var answer = (await Ann.Get((await Ann.Post("/account/providers/line/link")).Location!.AbsoluteUri)).Location!.AbsoluteUri;
        await Ann.SignOut();
        await Ann.SignIn();
        Assert.Contains("Nothing was linked", (await Ann.Open(answer)).Expect(403).Words);

        await VirtualKey.Enrol(Ann);
        var byMail = Ann.OnAnotherDevice();
        await byMail.SignIn();
        Assert.Equal("/login/mfa", (await byMail.Post("/account/providers/line/link")).Location!.AbsolutePath);
    }

    [Fact]
    public async Task Google_vouches_for_Gmail_without_a_Workspace()
    {
        Says("google", $$"""{"hd": null, "email": "ann{{Subject}}@gmail.com"}""");

        Assert.Equal("true", (await Exchange(await ContinueWith("google"))).IdClaim("email_verified"));
    }

    [Fact]
    public async Task The_pages_are_accessible_in_Chromium()
    {
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open($"{Service.Issuer}/login");
        At("google").Refusal = "access_denied";
        await page.Press("Continue with Google");
        await Check("provider-refused", "cancelled");
        await page.Press("Continue with LINE");
        await Check("provider-address", "Confirm your address");
        await Ann.SignInAt(page);
        await page.GotoAsync($"{Service.Issuer}/account");
        await page.Press("Link Google");
        await Check("provider-not-linked", "Nothing was linked");
        await page.Press("Back to your account");
        await page.Press("Link GitHub");
        page = await browser.NewPageAsync();
        await page.SetContentAsync((await Ann.WaitForMail("GitHub was linked")).Html);
        await page.Screenshot("provider-linked-mail");

        async Task Check(string name, string words)
        {
            await page.Shows(words);
            await page.AssertAccessible();
            await page.Screenshot(name);
        }
    }

    [Fact]
    public async Task An_app_that_names_no_provider_has_the_user_prove_an_address_first()
    {
        var unproven = await Exchange(await Wiki.Authorize(Ann, new { provider = "line" }));

        Assert.Equal("login_required", (await Wiki.Authorize(Ann, new { prompt = "none" })).Error);
        var proven = await Exchange(await ProveAddress(await Wiki.Authorize(Ann)));

        Assert.Equal((unproven.IdClaim("sub"), "true"), (proven.IdClaim("sub"), proven.IdClaim("email_verified")));
    }

    [Fact]
    public async Task The_mailbox_alone_joins_no_provider_to_an_account_with_a_passkey()
    {
        await Ann.SignIn();
        var (key, elsewhere) = (await VirtualKey.Enrol(Ann), Ann.OnAnotherDevice());

        var asked = await ProveAddress(await ContinueWith("line", elsewhere), elsewhere);

        Assert.Contains("Use your passkey", asked.Words);
        Assert.False(await elsewhere.IsSignedIn());
        Assert.Equal(Ann.Id, (await Exchange(await key.UseAt(elsewhere, asked))).IdClaim("sub"));
    }
}
