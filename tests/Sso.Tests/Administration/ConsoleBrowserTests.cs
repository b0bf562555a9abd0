using Microsoft.Playwright;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Administration;

public sealed class ConsoleBrowserTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task From_an_empty_console_to_a_registered_app_an_approved_user_and_a_revoked_one(bool withScripts)
    {
        await using var service = await TestService.Start();
        await using var browser = await Chromium.NewProfile(new() { JavaScriptEnabled = withScripts, Permissions = ["clipboard-read", "clipboard-write"] });
        var page = await browser.Open($"{service.Issuer}/console");
        await service.Admin.SignInAt(page);

        await page.Press("Register your first app");
        await page.GetByLabel("Redirect URIs").FillAsync("https://wiki.example/callback");
        await page.Enter("name", "Wiki");
        var wiki = new TestApp(service, await page.InnerTextAsync("#client-id"), await page.InnerTextAsync("#client-secret"), "https://wiki.example/callback");
        if (withScripts)
        {
            await page.ClickAsync("[data-copy=client-secret]");
            await page.Shows("Copied");
            Assert.Equal(wiki.Secret, await page.EvaluateAsync<string>("navigator.clipboard.readText()"));
            await page.ReloadAsync();
            await page.Shows("Shown once");
        }

        var ann = service.NewPerson("ann");
        Assert.Contains("Access Pending Approval", (await wiki.Visit(ann)).Words);
        await page.Press("Requests");
        await page.GetByLabel("Role").SelectOptionAsync("admin");
        await page.GetByRole(AriaRole.Button, new() { Name = "Approve", Exact = true }).ClickAsync();
        await page.Shows("Approved 1 request.");
        var tokens = await wiki.SignIn(ann);
        Assert.Equal("admin", tokens.IdClaim("role"));

        foreach (var name in new[] { "Apps", "Wiki", "People", "Revoke", "Revoke access" })
        {
            await page.Press(name);
        }

        await page.Shows("Access revoked.");
        Assert.Equal("invalid_grant", (await wiki.Refresh(tokens)).Error);
        Assert.Contains("Access Denied", (await wiki.Visit(ann)).Words);
    }

    [Fact]
    public async Task Every_console_page_is_accessible_and_fits_a_phone()
    {
        await using var service = await TestService.Start();
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open($"{service.Issuer}/console");
        await service.Admin.SignInAt(page);
        await Check("empty");

        var app = await service.NewApp(new { name = "Payroll", access = "approval", description = "Payslips and expenses" });
        var wiki = await service.NewApp(new { name = "Team wiki", access = "approval", roles = new[] { "reader", "editor" } });
        List<Person> people = [];
        (string, TestApp, double)[] waiting =
            [("Ann Lee", app, 20), ("Omar Haddad", wiki, 3), ("Mei Tanaka", wiki, 2), ("Jonas Weber", app, 0.2), ("Priya Nair", wiki, 0.1)];
        foreach (var (name, wanted, hours) in waiting)
        {
            people.Add(new Person(service, $"{name.Split(' ')[0].ToLowerInvariant()}@example.com"));
            await service.Get<UserStore>().FindOrCreate(people[^1].Email, name);
            await wanted.Visit(people[^1]);
            service.Clock.Advance(TimeSpan.FromHours(hours));
        }

        var ann = people[0];
        await service.Admin.Approve(ann, wiki, "editor", service.Clock.GetUtcNow().AddDays(30));
        await ann.EnterPin((await ann.AskForMail()).Pin == "000000" ? "111111" : "000000");
        await Visit("queue", "requests");
        await page.GetByLabel("Select all").CheckAsync();
        await page.Shows("5 selected");
        await page.Press("Approve selected");
        await page.Shows("Approve 5 requests?");
        await Check("review");
        await Visit("request", $"requests?user={ann.Id}&app={app.Id}");
        await Visit("apps", "apps");
        await Visit("new-app", "new-app");
        await Visit("connect", $"apps/{app.Id}");
        await Visit("people", $"apps/{wiki.Id}/people");
        await Visit("settings", $"apps/{app.Id}/settings");
        await Visit("users", "users");
        await Visit("user", $"users/{ann.Id}");
        await Visit("access", $"users/{ann.Id}/access?app={wiki.Id}");
        await Visit("question", $"users/{ann.Id}/revoke?app={wiki.Id}");
        await Visit("admins", "admins");
        await Visit("audit", "audit?limit=10");
        await Visit("activity", "activity");
        await page.GotoAsync(wiki.AuthorizeUrl(new { prompt = "login" }));
        await page.Screenshot("sign-in");

        async Task Visit(string name, string path)
        {
            Assert.Equal(200, (await page.GotoAsync($"{service.Issuer}/console/{path}"))!.Status);
            await Check(name);
        }

        async Task Check(string name)
        {
            await page.Screenshot($"console-{name}");
            await page.EvaluateAsync("document.querySelectorAll('details').forEach(fold => fold.open = true)");
            await page.AssertAccessible();
            await page.SetViewportSizeAsync(360, 700);
            Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"), $"{page.Url} is wider than a phone.");
            await page.SetViewportSizeAsync(1280, 720);
        }
    }
}
