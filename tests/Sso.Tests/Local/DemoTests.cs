using Sso.Local;
using Sso.Local.Demo;

namespace Sso.Tests.Local;

public sealed class DemoFixture : ServiceFixture
{
    public DemoApps Demos { get; private set; } = null!;

    // The demo apps check tokens against the real clock.
    protected override ServiceOptions Options => new() { RealClock = true };

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Demos = await DemoApps.Start(Service.Services, new Uri(Service.Address), Service.DataFolder);
    }

    public override async ValueTask DisposeAsync()
    {
        await Demos.DisposeAsync();
        await base.DisposeAsync();
    }
}

public sealed class DemoTests(DemoFixture fixture) : IClassFixture<DemoFixture>
{
    private readonly TestService service = fixture.Service;
    private readonly Person ann = fixture.Service.NewPerson("ann");
    private readonly DemoApp wiki = fixture.Demos.Open, payroll = fixture.Demos.Guarded;

    [Fact]
    public async Task A_newcomer_signs_in_by_mail_is_approved_for_the_second_app_and_signs_out_of_both()
    {
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open(wiki.Origin);
        await page.Shows("Sign in to Demo Wiki");
        await page.Enter("email", ann.Email);
        await page.Shows("Check your inbox");

        await page.GotoAsync($"{service.Issuer}/dev/mail?to={ann.Email}");
        await page.AssertAccessible();
        await page.Screenshot("mailbox");
        await page.Press("Sign in");
        await page.Shows($"signed in as {ann.Email}, with the role user");
        await page.AssertAccessible();
        await page.Screenshot("demo");

        await page.Press("Open Demo Payroll");
        await page.Shows("Access Pending Approval");
        await service.WaitForMail("admin@example.com", ann.Email);
        var admin = service.NewAgent();
        await admin.Get(await service.Get<AdminLink>().Issue("admin@example.com"));
        var userId = (await admin.Get($"/api/admin/access-requests?q={ann.Email}"))["requests.0.userId"];
        (await admin.Post($"/api/admin/app-permissions/{userId}", new { clientId = payroll.ClientId, role = "admin" })).Expect(200);

        Assert.Equal(payroll.Origin, (await ann.WaitForMail("was approved")).Link);
        await page.Shows("with the role admin");
        Assert.StartsWith(payroll.Origin, page.Url);

        await page.Press("Sign out");
        await page.Shows("You are signed out");
        await page.Screenshot("demo-signed-out");
        await page.Press("Open Demo Wiki");
        await page.Shows("Sign in to Demo Wiki");
    }

    [Fact]
    public async Task A_cancelled_or_stale_sign_in_gets_a_page_that_offers_another_try()
    {
        var cancelled = await ann.Press(await ann.Open(wiki.Origin), "Cancel");
        var stale = await ann.Open($"{wiki.Origin}/signin-oidc?code=old&state=old");

        Assert.Contains("cancelled", cancelled.Expect(403).Words);
        Assert.Contains("did not finish", stale.Expect(400).Words);
        Assert.Contains(ann.Email, (await ann.SignInAt(await ann.Press(stale, "Sign in"))).Words);
    }

    [Fact]
    public async Task Going_back_to_the_sign_in_page_leads_on_to_the_app()
    {
        var login = await ann.Open(wiki.Origin);
        await ann.SignInAt(login);

        Assert.Contains($"signed in as {ann.Email}", (await ann.Open(login.Url.AbsoluteUri)).Words);
    }

    [Fact]
    public async Task A_made_up_admin_link_signs_nobody_in()
    {
        (await ann.Open($"{AdminLink.Path}?token=made-up")).Expect(400);

        Assert.False(await ann.IsSignedIn());
    }
}
