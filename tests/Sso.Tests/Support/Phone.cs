using OtpNet;

namespace Sso.Tests.Support;

/// <summary>A person's authenticator app, and the recovery codes that they wrote down.</summary>
public sealed class Phone(string secret, TimeProvider clock)
{
    private readonly Totp totp = new(Base32Encoding.ToBytes(secret.Replace(" ", "")));

    public string Secret { get; } = secret.Replace(" ", "");
    public IReadOnlyList<string> RecoveryCodes { get; set; } = [];

    /// <summary>What it shows now. Each code works once, and enrolling uses one up.</summary>
    public string Code => CodeIn(TimeSpan.Zero);

    /// <summary>Six digits that are not right now.</summary>
    public string WrongCode => Enumerable.Range(0, 4).Select(digit => new string((char)('0' + digit), 6))
        .Except(new[] { -30, 0, 30 }.Select(seconds => CodeIn(TimeSpan.FromSeconds(seconds)))).First();

    /// <summary>Enrols a person who has just signed in.</summary>
    public static async Task<Phone> Enrol(Person person) => (await Enrol(person, await person.Open("/account/authenticator"))).Phone;

    /// <summary>From the set-up page. Also gives the page of recovery codes.</summary>
    public static async Task<(Phone Phone, Reply Page)> Enrol(Person person, Reply setUpPage)
    {
        var clock = person.Site is TestService service ? service.Get<TimeProvider>() : TimeProvider.System;
        var phone = new Phone(setUpPage.Page.QuerySelector(".setup-key code")!.TextContent, clock);
        var page = (await person.Submit(setUpPage, new { code = phone.Code })).Expect(200);
        phone.RecoveryCodes = RecoveryCodesOn(page);
        return (phone, page);
    }

    public static IReadOnlyList<string> RecoveryCodesOn(Reply page) => [.. page.Page.QuerySelectorAll(".recovery-codes li").Select(item => item.TextContent)];

    public string CodeIn(TimeSpan time) => totp.ComputeTotp((clock.GetUtcNow() + time).UtcDateTime);

    /// <summary>An unused code. It moves a test clock on by 30 seconds; on the real clock it is good once in that time.</summary>
    public string NextCode()
    {
        if (clock is not Microsoft.Extensions.Time.Testing.FakeTimeProvider still)
        {
            return CodeIn(TimeSpan.FromSeconds(30));
        }

        still.Advance(TimeSpan.FromSeconds(30));
        return Code;
    }

    /// <summary>By PIN and then a code, through the JSON API.</summary>
    public async Task SignIn(Person person)
    {
        await person.ReachSecondStep();
        person.Id = (await person.EnterCode(NextCode())).Expect(200)["user.id"]!;
    }
}

public static class SecondStepOfSignIn
{
    public static async Task<Person> ReachSecondStep(this Person person)
    {
        Assert.Equal("true", (await person.EnterPin((await person.AskForMail()).Pin)).Expect(200)["requiresTotp"]);
        return person;
    }

    public static Task<Reply> EnterCode(this UserAgent browser, string code) => browser.Post("/api/public/verify-totp", new { code });
}
