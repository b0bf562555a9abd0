namespace Sso.Tests.SignIn;

public sealed class PasswordTests(ServiceFixture fixture) : Story(fixture)
{
    private const string OtherPassword = "another-walnut-harbour-7";

    [Fact]
    public async Task A_password_counts_only_once_the_same_browser_enters_the_PIN()
    {
        var reply = (await Register(Ann, Person.GoodPassword)).Expect(201);
        Assert.Equal(("true", "true", Ann.Email), (reply["success"], reply["requiresPin"], reply["email"]));
        (await Ann.LogIn()).ExpectError(401, "INVALID_CREDENTIALS");

        (await Ann.EnterPin((await Ann.SignInMail()).Pin)).Expect(200);

        var phone = Ann.OnAnotherDevice();
        Assert.Equal("Ann Lee", (await phone.LogIn()).Expect(200)["user.name"]);
        Assert.True(await phone.IsSignedIn());
    }

    [Fact]
    public async Task A_strangers_registration_gives_them_nothing_when_the_owner_opens_its_link()
    {
        var stranger = Ann.OnAnotherDevice();
        await Register(stranger, OtherPassword);

        await Ann.Submit(await Ann.Open((await Ann.SignInMail()).Link), new { email = Ann.Email });

        Assert.Equal((true, false), (await Ann.IsSignedIn(), await stranger.IsSignedIn()));
        (await stranger.LogIn(OtherPassword)).Expect(401);
    }

    [Fact]
    public async Task Registering_again_is_told_by_mail_only_and_keeps_the_password()
    {
        var first = await Register(Ann, Person.GoodPassword);
        await Ann.EnterPin((await Ann.SignInMail()).Pin);

        Assert.Equal(first.Text, (await Register(Ann, OtherPassword)).Expect(201).Text);
        await Ann.EnterPin((await Ann.WaitForMail("already has an account")).Pin);

        (await Ann.LogIn(OtherPassword)).Expect(401);
        (await Ann.LogIn()).Expect(200);
    }

    [Fact]
    public async Task An_address_is_one_account_however_it_is_typed()
    {
        var (shouting, spaced) = (new Person(Service, Ann.Email.ToUpperInvariant()), new Person(Service, $"{Ann.Email} "));
        await shouting.Register();
        await spaced.SignIn();

        Assert.Equal(shouting.Id, spaced.Id);
        Assert.Equal((shouting.Id, Ann.Email), (await spaced.LogIn() is var reply ? (reply["user.id"], reply["user.email"]) : default));
    }

    [Fact]
    public async Task A_password_is_normalised_but_never_trimmed()
    {
        await Ann.Register(" caf\u00e9 by the harbour ");

        (await Ann.LogIn(" cafe\u0301 by the harbour ")).Expect(200);
        (await Ann.LogIn("caf\u00e9 by the harbour")).Expect(401);
    }

    [Theory]
    [InlineData("x7#kq2z", 1, 400)]
    [InlineData("password", 1, 400)]
    [InlineData("12345678", 1, 400)]
    [InlineData("x7#kq2zp", 1, 201)]
    [InlineData("x7#kq2zp", 32, 201)]
    [InlineData("x7#kq2zp", 33, 400)]
    public async Task A_password_has_8_to_256_characters_and_is_not_a_common_one(string part, int times, int status) =>
        (await Register(Ann, string.Concat(Enumerable.Repeat(part, times)))).Expect(status);

    [Theory]
    [InlineData("login")]
    [InlineData("forgot-password")]
    [InlineData("request-magic-link")]
    public async Task No_answer_tells_whether_an_address_has_an_account(string path)
    {
        await Ann.Register();

        var known = await Service.NewAgent().Post($"/api/public/{path}", new { email = Ann.Email, password = OtherPassword });
        var unknown = await Service.NewAgent().Post($"/api/public/{path}", new { email = "nobody@example.com", password = OtherPassword });

        Assert.Equal((known.Status, known.Text, known.SetCookies.Count), (unknown.Status, unknown.Text, unknown.SetCookies.Count));
    }

    [Fact]
    public async Task Ten_failures_pause_passwords_for_a_quarter_hour_but_not_mail()
    {
        await Ann.Register();
        for (var failures = 0; failures < 10; failures++)
        {
            (await Ann.OnAnotherDevice().LogIn(OtherPassword)).Expect(401);
        }

        Assert.Equal("900", (await Ann.LogIn()).Expect(429).Header("Retry-After"));
        await Ann.SignIn();
        Pass(TimeSpan.FromMinutes(15));
        (await Ann.LogIn()).Expect(200);
    }

    [Theory]
    [InlineData("Sso__AdminEmails", "ann@example.com", "/api/admin/login")]
    [InlineData("Sso__SignIn__PinAfterPassword", "true", "/api/public/login")]
    public async Task A_PIN_follows_the_password_for_admins_and_by_a_setting(string setting, string value, string path)
    {
        await using var service = await TestService.Start((setting, value));
        await new Person(service, "ann@example.com").Register();
        var ann = new Person(service, "ann@example.com");

        var reply = (await ann.Post(path, new { email = ann.Email, password = Person.GoodPassword })).Expect(200);

        Assert.Equal(("false", "true", false), (reply["success"], reply["requiresPin"], await ann.IsSignedIn()));
        (await ann.EnterPin((await ann.SignInMail()).Pin)).Expect(200);
    }

    [Fact]
    public async Task A_forgotten_password_is_replaced_which_ends_other_sessions_and_all_refresh_tokens()
    {
        var (wiki, laptop) = (await Service.NewApp(), Ann.OnAnotherDevice());
        await Ann.Register();
        var offline = await wiki.SignIn(Ann, new { scope = "offline_access" });

        (await laptop.Post("/api/public/forgot-password", new { email = Ann.Email })).Expect(200);
        await laptop.Submit(await laptop.Open((await Ann.WaitForMail("new password")).Link), new { password = OtherPassword });

        Assert.Equal((true, false), (await laptop.IsSignedIn(), await Ann.IsSignedIn()));
        (await wiki.Refresh(offline)).ExpectError(400, "invalid_grant");
        (await Ann.LogIn()).Expect(401);
        (await Ann.LogIn(OtherPassword)).Expect(200);
        await Ann.WaitForMail("password was changed");
    }

    [Fact]
    public async Task A_reset_link_opened_on_a_phone_leads_to_choosing_a_password_there()
    {
        await Ann.Register();
        var phone = Ann.OnAnotherDevice();
        await Service.NewAgent().Post("/api/public/forgot-password", new { email = Ann.Email });

        var choose = await phone.Submit(await phone.Open((await Ann.WaitForMail("new password")).Link), new { email = Ann.Email });
        await phone.Submit(choose, new { password = OtherPassword });

        (await Ann.LogIn(OtherPassword)).Expect(200);
    }

    private static Task<Reply> Register(Person person, string password) =>
        person.Post("/api/public/register", new { email = person.Email, password, name = "Ann Lee" });
}
