using Microsoft.Playwright;

namespace Sso.Tests.Factors;

public sealed class FactorBrowserTests(ServiceFixture fixture) : FactorStory(fixture)
{
    private const string WithoutAutofill = "PublicKeyCredential.isConditionalMediationAvailable = async () => false";

    [Fact]
    public async Task Chromiums_virtual_authenticator_registers_a_passkey_and_signs_in_by_autofill_and_by_the_button()
    {
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open(Service.Issuer);
        await Ann.SignInAt(page);
        await PlugInAuthenticator(page);
        await Check(page, "signed-in", "add a passkey");
        await page.Press("add a passkey");
        await Check(page, "add-passkey", "Create the passkey");
        await page.Enter("name", "Blue key");
        await Check(page, "account", "Blue key");
        await page.Press("Add a passkey");
        await page.Press("Create the passkey");
        await page.Shows("already has a passkey");

        await browser.ClearCookiesAsync();
        await page.GotoAsync($"{Service.Issuer}/login", new() { WaitUntil = WaitUntilState.Commit });
        await page.Shows($"As {Ann.Email}");

        await browser.ClearCookiesAsync();
        await page.AddInitScriptAsync(WithoutAutofill);
        await page.GotoAsync($"{Service.Issuer}/login?next=/account");
        await Check(page, "login", "Sign in with a passkey");
        await page.Press("with a passkey");
        await page.Press("Rename Blue key");
        await Check(page, "rename-passkey", "Rename your passkey");
        await page.Enter("name", "Old key");
        await page.Press("Remove Old key");
        await Check(page, "remove-passkey", "Remove this passkey?");

        await browser.ClearCookiesAsync();
        await page.GotoAsync($"{Service.Issuer}/login?next=/account/passkeys");
        await Ann.SignInAt(page);
        await Check(page, "step-up", "Use your passkey");
        await page.Press("Use a passkey");
        await page.Shows("Create the passkey");
    }

    [Fact]
    public async Task The_sign_in_page_works_on_when_no_challenge_can_be_had()
    {
        await using var browser = await Chromium.NewProfile();
        await browser.RouteAsync("**/login/passkey/options", route => route.FulfillAsync(new() { Status = 503 }));
        var page = await browser.Open(Service.Issuer);

        await page.Press("with a passkey");
        await page.Shows("Passkeys aren't working right now");
        await Ann.SignInAt(page);

        await page.Shows("You're signed in");
    }

    [Fact]
    public async Task A_device_leads_through_enrolling_an_authenticator_whose_code_then_signs_in()
    {
        var tv = await Device.Start(await Device.NewApp(Service, new { name = "Deploy CLI", require_mfa = true }));
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open($"{Service.Issuer}/device");
        await Ann.SignInAt(page);
        await Check(page, "device-code", "Connect a device");
        await page.Enter("user_code", tv.UserCode);
        await Check(page, "choose-factor", "Deploy CLI needs more");
        await page.Press("authenticator app");
        await Check(page, "add-authenticator", "Scan this");
        var link = new Uri((await page.Locator("a[href^='otpauth:']").GetAttributeAsync("href"))!);
        var phone = new Phone(System.Web.HttpUtility.ParseQueryString(link.Query)["secret"]!, Service.Clock);
        await page.Enter("code", phone.Code);
        await Check(page, "recovery-codes", "Save your recovery codes");
        await page.Press("continue");
        await Check(page, "device-approve", tv.UserCode);
        await page.Press("Allow");
        await Check(page, "device-done", "Device connected");
        Assert.Equal("email otp mfa", AmrOf(new Tokens(await tv.Poll())));

        await browser.ClearCookiesAsync();
        await page.GotoAsync($"{Service.Issuer}/login?next=/account");
        await Ann.SignInAt(page);
        await page.Enter("code", phone.WrongCode);
        await page.Shows("not right");
        await page.ClickAsync("summary");
        await Check(page, "totp", "Recovery code");
        await page.Enter("code", phone.NextCode());
        await Check(page, "account-authenticator", "10 left");
    }

    private static async Task PlugInAuthenticator(IPage page)
    {
        var devTools = await page.Context.NewCDPSessionAsync(page);
        await devTools.SendAsync("WebAuthn.enable");
        var options = new { protocol = "ctap2", transport = "internal", hasResidentKey = true, hasUserVerification = true, isUserVerified = true };
        await devTools.SendAsync("WebAuthn.addVirtualAuthenticator", new() { ["options"] = options });
    }

    private static async Task Check(IPage page, string name, string words)
    {
        await page.Shows(words);
        await page.AssertAccessible();
        await page.Screenshot($"factors-{name}");
    }
}
