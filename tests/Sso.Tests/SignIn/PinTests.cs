namespace Sso.Tests.SignIn;

public sealed class PinTests(ServiceFixture fixture) : Story(fixture)
{
    [Fact]
    public async Task A_new_address_has_no_session_until_it_is_proven()
    {
        var mail = await Ann.AskForMail();
        Assert.False(await Ann.IsSignedIn());

        var reply = (await Ann.EnterPin(mail.Pin)).Expect(200);

        Assert.Equal(("true", Ann.Email, Ann.Email.Split('@')[0]), (reply["success"], reply["user.email"], reply["user.name"]));
        Assert.True(await Ann.IsSignedIn());
        Assert.Contains(mail.Pin, mail.Html);
        Assert.Contains(mail.Link, mail.Html);
    }

    [Theory]
    [InlineData(" {0}{1} ", '0')]
    [InlineData("{0} {1}", '0')]
    [InlineData("{0}\u00a0{1}", '0')]
    [InlineData("{0}{1}", '０')]
    public async Task A_PIN_is_taken_as_people_type_and_paste_it(string layout, char zero)
    {
        var pin = string.Concat((await Ann.AskForMail()).Pin.Select(digit => (char)(digit - '0' + zero)));

        (await Ann.EnterPin(string.Format(layout, pin[..3], pin[3..]))).Expect(200);
    }

    [Fact]
    public async Task Asking_again_does_not_kill_the_first_PIN()
    {
        var first = await Ann.AskForMail();
        await Ann.AskForMail();

        (await Ann.EnterPin(first.Pin)).Expect(200);
    }

    [Fact]
    public async Task A_PIN_works_once_and_only_in_the_browser_that_asked()
    {
        var mail = await Ann.AskForMail();
        var browser = ("Cookie", $"sso_browser={Ann.Cookie("sso_browser")}");

        (await Ann.OnAnotherDevice().EnterPin(mail.Pin)).ExpectError(401, "INVALID_PIN");
        (await Ann.EnterPin(mail.Pin)).Expect(200);
        (await Ann.Post("/api/public/verify-pin", new { email = Ann.Email, pin = mail.Pin }, browser)).ExpectError(401, "INVALID_PIN");
    }

    [Fact]
    public async Task A_PIN_lasts_ten_minutes_and_its_link_fifteen()
    {
        var bob = Service.NewPerson("bob");
        var (hers, his) = (await Ann.AskForMail(), await bob.AskForMail());

        Pass(TimeSpan.FromMinutes(10));
        (await Ann.EnterPin(hers.Pin)).ExpectError(401, "INVALID_PIN");
        await Ann.Open(hers.Link);
        Pass(TimeSpan.FromMinutes(5));
        Assert.Contains("expired", (await bob.Open(his.Link)).Words);

        Assert.Equal((true, false), (await Ann.IsSignedIn(), await bob.IsSignedIn()));
    }

    [Theory]
    [InlineData(4, 200)]
    [InlineData(5, 401)]
    public async Task Five_wrong_tries_end_a_PIN(int wrongTries, int status)
    {
        var mail = await Ann.AskForMail();
        await GuessWrong(wrongTries);

        (await Ann.EnterPin(mail.Pin)).Expect(status);
    }

    [Fact]
    public async Task Twenty_guesses_counted_per_PIN_close_the_address_for_a_day_but_never_its_links()
    {
        for (var mails = 0; mails < 4; mails++)
        {
            await Ann.AskForMail();
        }

        await GuessWrong(5);
        var mail = await Ann.AskForMail();

        (await Ann.EnterPin(mail.Pin)).ExpectError(401, "INVALID_PIN");
        await Ann.Open(mail.Link);
        Assert.True(await Ann.IsSignedIn());
        Pass(TimeSpan.FromDays(1));
        await Ann.OnAnotherDevice().SignIn();
    }

    [Theory]
    [InlineData("o'brien@example.com")]
    [InlineData("a#b@example.com")]
    [InlineData("a/b@example.com")]
    [InlineData("a?b@example.com")]
    public async Task Unusual_addresses_work(string address) =>
        Assert.Equal(address, (await (await Service.NewApp()).SignIn(new Person(Service, address))).IdClaim("email"));

    [Theory]
    [InlineData("""{"email": "nobody"}""")]
    [InlineData("""{"email": "a@example.com\r\nBcc: b@example.com"}""")]
    [InlineData("""{"email": ["a@example.com"]}""")]
    [InlineData("{}")]
    [InlineData("")]
    public async Task What_is_no_address_is_refused(string body) =>
        Assert.NotNull((await Ann.Post("/api/public/request-magic-link", new StringContent(body, null, "application/json"))).Expect(
            400)["error.message"]);

    private async Task GuessWrong(int times)
    {
        var sent = (await Ann.Inbox()).Select(mail => mail.Pin);
        var wrong = Enumerable.Range(0, 10).Select(digit => $"00000{digit}").Except(sent).First();
        for (var guess = 0; guess < times; guess++)
        {
            (await Ann.EnterPin(wrong)).ExpectError(401, "INVALID_PIN");
        }
    }
}
