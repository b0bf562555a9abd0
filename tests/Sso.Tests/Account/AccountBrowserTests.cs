using Sso.Functions.Identity.Users;

namespace Sso.Tests.Account;

public sealed class AccountBrowserTests
{
    [Fact]
    public async Task Every_account_page_works_in_a_browser_and_is_accessible()
    {
        await using var browser = await Chromium.NewProfile();
        await using var service = await TestService.Start(("Sso__Providers__google__ClientId", "id"), ("Sso__Providers__google__ClientSecret", "secret"));
        var (ann, moved) = (service.NewPerson("ann"), service.NewPerson("ann.lee"));
        await ann.Register();
        await service.Get<UserStore>().Change(ann.Id, user => user.Identities.Add(new("github", "42", ann.Email)));
        await (await service.NewApp(new { name = "Team wiki" })).SignIn(ann);
        await service.Admin.Approve(ann, await service.NewApp(new { name = "Payroll" }), "admin", service.Clock.GetUtcNow().AddDays(90));
        await (await service.NewApp(new { name = "Analytics", access = "approval" })).Visit(ann);
        var page = await browser.Open($"{service.Issuer}/account");
        await ann.SignInAt(page);
        service.Clock.Advance(TimeSpan.FromHours(3));
        await page.Enter("name", "Ann Lee-Park");
        await Check("account", "Your name is saved");

        // A form that needs a fresh sign-in leads back to the page that held it.
        await page.Press("Unlink github");
        await page.Shows("Sign in with a password");
        await ann.SignInAt(page);
        await page.Press("All activity");
        await Check("account-activity", "Sign-ins and changes");
        await page.Press("Back to your account");
        await page.Press("Change password");
        await Check("account-password", "Remove my password");
        await page.Press("Cancel");
        await page.Press("Change address");
        await Check("account-address", "Change your address");
        await page.Enter("email", moved.Email);
        await Check("account-address-pin", "Check your new inbox");
        await page.Enter("pin", (await moved.SignInMail()).Pin);
        await page.Shows("address is confirmed");
        await page.Press("Delete my account");
        await Check("account-delete", "Delete your account?");
        await page.Enter("confirm", "delete");
        await Check("account-deleted", "Your account is deleted");

        page = await browser.NewPageAsync();
        await page.SetContentAsync((await moved.SignInMail()).Html);
        await Check("account-mail", "Confirm your new address");

        async Task Check(string name, string words)
        {
            await page.Shows(words);
            await page.AssertAccessible();
            await page.Screenshot(name);
        }
    }
}
