using Microsoft.Playwright;

namespace Sso.Tests.Support;

/// <summary>Someone with a mail address and a browser.</summary>
public class Person(Site site, string email) : UserAgent(site)
{
    public const string GoodPassword = "plum-orbit-lantern-42";

    public string Email { get; } = email;

    /// <summary>Known once they have signed in by <see cref="SignIn"/>, <see cref="Register"/> or <see cref="TestApp.SignIn"/>.</summary>
    public string Id { get => field ?? throw new InvalidOperationException($"{Email} has not signed in yet."); set; }

    /// <summary>The same person in a browser without cookies.</summary>
    public Person OnAnotherDevice() => new(Site, Email);

    public Task<IReadOnlyList<Mail>> Inbox() => Site.MailTo(Email);

    public Task<Mail> WaitForMail(string words = "") => Site.WaitForMail(Email, words);

    /// <summary>The newest mail that has a PIN.</summary>
    public Task<Mail> SignInMail() => WaitForMail("Your PIN:");

    public async Task<Mail> AskForMail()
    {
        (await Post("/api/public/request-magic-link", new { email = Email })).Expect(200);
        return await SignInMail();
    }

    public Task<Reply> EnterPin(string pin) => Post("/api/public/verify-pin", new { email = Email, pin });

    /// <summary>By PIN, through the JSON API.</summary>
    public async Task SignIn() => Id = (await EnterPin((await AskForMail()).Pin)).Expect(200)["user.id"]!;

    /// <summary>By PIN, from the sign-in page. Gives wherever that leads.</summary>
    public async Task<Reply> SignInAt(Reply loginPage)
    {
        var pinPage = (await Submit(loginPage, new { email = Email })).Expect(200);
        return await Submit(pinPage, new { pin = (await SignInMail()).Pin });
    }

    /// <summary>By PIN, in a real browser that shows the sign-in page.</summary>
    public async Task SignInAt(IPage page)
    {
        await page.Enter("email", Email);
        await page.Locator("input[name=pin]").WaitForAsync();
        var pinPage = page.Url;
        await page.Enter("pin", (await SignInMail()).Pin);
        await Assertions.Expect(page).Not.ToHaveURLAsync(pinPage, new() { Timeout = (float)TestRun.Patience.TotalMilliseconds });
        await page.WaitForLoadStateAsync();
    }

    /// <summary>Makes an account with a password, and signs in.</summary>
    public async Task Register(string password = GoodPassword, string name = "Ann Lee")
    {
        (await Post("/api/public/register", new { email = Email, password, name })).Expect(201);
        Id = (await EnterPin((await SignInMail()).Pin)).Expect(200)["user.id"]!;
    }

    public Task<Reply> LogIn(string password = GoodPassword) => Post("/api/public/login", new { email = Email, password });

    public Task<Reply> Session() => Get("/api/public/session");

    public async Task<bool> IsSignedIn() => (await Session()).Status == 200;

    public async Task SignOut() => (await Post("/api/public/logout")).Expect(200);
}
