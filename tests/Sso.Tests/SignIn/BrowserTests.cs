using Microsoft.Playwright;

namespace Sso.Tests.SignIn;

public sealed class BrowserTests(ServiceFixture fixture) : Story(fixture)
{
    [Theory]
    [InlineData("query", "GET")]
    [InlineData("form_post", "POST")]
    public async Task By_keyboard_alone_a_pasted_PIN_reaches_a_callback_on_another_origin(string mode, string method)
    {
        // This service under another name is another origin, and answers.
        var app = await Service.NewApp(new { redirect_uris = new[] { Service.Address.Replace("localhost", "127.0.0.1") + "/healthz" } });
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open(app.AuthorizeUrl(new { response_mode = mode }));

        await TypeInto(page, "email", Ann.Email);
        await page.Shows("Check your inbox");
        var callback = page.WaitForRequestAsync(request => request.Url.StartsWith(app.RedirectUri));
        await TypeInto(page, "pin", $" {(await Ann.SignInMail()).Pin.Insert(3, " ")} ");

        Assert.Equal(method, (await callback).Method);
        Assert.Contains("code=", (await callback).PostData ?? (await callback).Url);
    }

    [Fact]
    public async Task The_accessibility_check_objects_to_a_field_without_a_label()
    {
        await using var profile = await Chromium.NewProfile();
        var page = await profile.Open($"{Service.Issuer}/login");
        await page.Locator("label").EvaluateAsync("label => label.remove()");

        Assert.Contains("label:", (await Assert.ThrowsAnyAsync<Exception>(page.AssertAccessible)).Message);
    }

    [Fact]
    public async Task Every_sign_in_page_and_mail_is_accessible()
    {
        var app = await Service.NewApp(new { name = "Payroll", access = "approval", require_consent = true });
        await using var browser = await Chromium.NewProfile();
        var page = await browser.Open(app.AuthorizeUrl());
        await Check("login", "Sign in to Payroll");

        await page.Press("with a password");
        await page.FillAsync("[name=email]", Ann.Email);
        await page.Enter("password", "not-my-password");
        await Check("password", "do not match");
        await page.Press("Forgot");
        await Check("forgot", "Forgot your password?");
        await page.GotoAsync(app.AuthorizeUrl(new { login_hint = Ann.Email }));
        await page.Press("Create an account");
        await Check("register", "Create your account");
        await page.Enter("password", Person.GoodPassword);
        await Check("pin", "Check your inbox");
        await page.Enter("pin", (await Ann.SignInMail()).Pin);
        await Check("pending", "Access Pending Approval");

        await Ann.SignIn();
        await Admin.Approve(Ann, app);
        await Check("consent", "Allow Payroll?");
        await Admin.Revoke(Ann, app);
        await page.ReloadAsync();
        await Check("denied", "Access Denied");

        await Visit("new-password", "/login/new-password", "Choose a new password");
        await Visit("other-device", (await Ann.AskForMail()).Link, "Confirm your address");
        await Visit("error", app.AuthorizeUrl(new { redirect_uri = "https://other.test/callback" }), "not registered");
        await Visit("signed-in", "/", Ann.Email);
        await Visit("logout", "/api/oauth/logout", "Sign out?");
        await page.Press("Sign out");
        await Check("signed-out", "signed out");

        page = await browser.NewPageAsync();
        await page.SetContentAsync((await Ann.SignInMail()).Html);
        await Check("mail", "PIN");

        async Task Visit(string name, string url, string words)
        {
            await page.GotoAsync(new Uri(new Uri(Service.Issuer), url).AbsoluteUri);
            await Check(name, words);
        }

        async Task Check(string name, string words)
        {
            await page.Shows(words);
            await page.AssertAccessible();
            await page.Screenshot(name);
        }
    }

    private static async Task TypeInto(IPage page, string field, string text)
    {
        await Assertions.Expect(page.Locator($"input[name={field}]")).ToBeFocusedAsync();
        await page.Keyboard.InsertTextAsync(text);
        await page.Keyboard.PressAsync("Enter");
    }
}
