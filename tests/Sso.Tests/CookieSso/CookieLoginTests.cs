namespace Sso.Tests.CookieSso;

public sealed class CookieLoginTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Theory]
    [InlineData("redirect")]
    [InlineData("returnUrl")]
    public async Task The_login_page_signs_in_passes_the_gate_and_returns(string parameter)
    {
        var payroll = await Service.NewApp(new { access = "approval" });
        var url = $"{payroll.Origin}/month?a=1&b=%20#top";
        var pending = await Ann.SignInAt(await Ann.Open($"/login?{parameter}={Uri.EscapeDataString(url)}"));
        Ann.Id = (await Ann.Session())["user.id"]!;

        Assert.Contains("Access Pending Approval", pending.Words);
        await Admin.Approve(Ann, payroll);
        Assert.Equal(url, (await Ann.Open(pending.Url.AbsoluteUri)).Header("Location"));
    }

    [Fact]
    public async Task Cancel_returns_access_denied() =>
        Assert.Equal("access_denied", (await Ann.Press(await Ann.Open($"/login?redirect={Wiki.Origin}/"), "Cancel")).Error);

    [Theory]
    [InlineData("//other.test")]
    [InlineData("/\\other.test")]
    [InlineData("{0}.other.test/")]
    [InlineData("{0}@other.test/")]
    [InlineData("{0}\\@other.test/")]
    public async Task A_return_address_of_no_app_is_refused(string url)
    {
        await Ann.SignIn();

        (await Ann.Get($"/login?redirect={Uri.EscapeDataString(string.Format(url, Wiki.Origin))}")).Expect(400);
    }

    [Theory]
    [InlineData("/login", "email", "error")]
    [InlineData("/api/login", "username", "message")]
    [InlineData("/api/token", "username", "message")]
    public async Task A_JSON_login_answers_2xx_only_when_the_user_is_in(string route, string field, string errorMember)
    {
        await Ann.Register();
        var (phone, closed) = (Ann.OnAnotherDevice(), await Service.NewApp(new { access = "invite" }));

        Assert.Equal("Invalid credentials", (await LogIn(Wiki, "not-my-password")).Expect(400)[errorMember]);
        Assert.False(await phone.IsSignedIn());
        var success = (await LogIn(Wiki)).Expect(200);
        Assert.Equal((true, null), (success["message"] is not null, success["token"]));
        (await phone.Get("/verify", ("Origin", Wiki.Origin))).Expect(200);
        Assert.NotNull((await LogIn(closed)).Expect(403)[errorMember]);
        (await LogIn(Wiki with { RedirectUri = "https://other.test/" })).Expect(403);

        Task<Reply> LogIn(TestApp from, string password = Person.GoodPassword) =>
            phone.Post(route, new Dictionary<string, string> { [field] = Ann.Email, ["password"] = password }, ("Origin", from.Origin));
    }

    [Fact]
    public async Task While_a_PIN_is_due_it_is_401_and_the_mailed_link_leads_back_to_the_app()
    {
        await using var strict = await TestService.Start(("Sso__SignIn__PinAfterPassword", "true"));
        var (ann, app) = (strict.NewPerson(), await strict.NewApp());
        await ann.OnAnotherDevice().Register();

        var reply = await ann.Post("/api/login", new { username = ann.Email, password = Person.GoodPassword, appId = app.Id });
        Assert.Equal("true", reply.Expect(401)["requiresPin"]);
        Assert.False(await ann.IsSignedIn());
        var page = await ann.Open((await ann.SignInMail()).Link);
        Assert.Equal($"{app.Origin}/", (await ann.Press(page, app.Name)).Location?.AbsoluteUri);
        Assert.True(await ann.IsSignedIn());
    }
}
