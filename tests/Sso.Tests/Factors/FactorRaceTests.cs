namespace Sso.Tests.Factors;

/// <summary>Sixteen callers at once, across two instances.</summary>
public sealed class FactorRaceTests(ServiceFixture fixture) : Story(fixture), IAsyncLifetime
{
    private const int Callers = 16;
    private static readonly int Rounds = TestRun.LongTests ? 100 : 3;

    private TestService other = null!;

    public async ValueTask InitializeAsync() => other = await Service.StartSecondInstance();

    public ValueTask DisposeAsync() => other.DisposeAsync();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_code_has_one_winner(bool isRecoveryCode)
    {
        var (phone, browsers) = (default(Phone)!, Array.Empty<Person>());
        for (var round = 0; round < Rounds; round++)
        {
            if (round % 10 == 0)
            {
                (phone, browsers) = await WaitingForCode();
            }

            var code = isRecoveryCode ? phone.RecoveryCodes[round % 10] : phone.NextCode();
            var replies = await Together((index, instance) => browsers[index].At(instance).EnterCode(code));

            var winner = Array.IndexOf(replies, Assert.Single(replies, reply => reply.Status == 200));
            Assert.Equal(Callers - 1, replies.Count(reply => reply.Error == "INVALID_TOTP"));
            await browsers[winner].ReachSecondStep();
        }
    }

    [Fact]
    public async Task Wrong_codes_sent_together_never_exceed_their_limit()
    {
        await Ann.SignIn();
        var phone = await Phone.Enrol(Ann);
        for (var round = 0; round < Rounds; round++)
        {
            Pass(TimeSpan.FromDays(1));
            var (browser, wrong) = (await Ann.OnAnotherDevice().ReachSecondStep(), phone.WrongCode);

            var replies = await Together((index, instance) => browser.At(instance).EnterCode(index < 8 ? wrong : "aaaa-bbbb-cccc-dddd"));

            Assert.Equal((5, 11), (replies.Count(reply => reply.Status == 401), replies.Count(reply => reply.Status == 429)));
        }
    }

    [Fact]
    public async Task A_passkey_challenge_has_one_winner()
    {
        await Ann.SignIn();
        var key = await VirtualKey.Enrol(Ann);
        for (var round = 0; round < Rounds; round++)
        {
            var browser = Service.NewAgent();
            var credential = await key.Answer(browser);

            var replies = await Together((_, instance) => browser.At(instance).PostForm("/login/passkey", new { credential }));

            Assert.Equal((1, 15), (replies.Count(reply => reply.Status == 303), replies.Count(reply => reply.Status == 401)));
        }
    }

    [Fact]
    public async Task A_device_code_has_one_winner_whose_tokens_live()
    {
        var tv = await Device.NewApp(Service);
        await Ann.SignIn();
        for (var round = 0; round < Rounds; round++)
        {
            var device = await Device.Start(tv);
            await device.ApproveAs(Ann);

            var replies = await Together((_, instance) => device.Poll(instance));

            Assert.Equal(Callers - 1, replies.Count(reply => reply.Error == "invalid_grant"));
            (await tv.Refresh(new Tokens(Assert.Single(replies, reply => reply.Status == 200)))).Expect(200);
        }
    }

    [Fact]
    public async Task Wrong_user_codes_sent_together_never_exceed_their_limit()
    {
        await Ann.SignIn();
        for (var round = 0; round < Rounds; round++)
        {
            Pass(TimeSpan.FromMinutes(15));

            var replies = await Together((_, instance) => Ann.At(instance).Get("/device?user_code=BBBB-BBBB"));

            Assert.Equal((10, 6), (replies.Count(reply => reply.Status == 400), replies.Count(reply => reply.Status == 429)));
        }
    }

    private Task<Reply[]> Together(Func<int, Site, Task<Reply>> call) =>
        Task.WhenAll(Enumerable.Range(0, Callers).Select(index => Task.Run(() => call(index, index % 2 == 0 ? Service : other))));

    // Each has a first step of its own, so that nothing but the code decides between them.
    private async Task<(Phone, Person[])> WaitingForCode()
    {
        var person = Service.NewPerson();
        await person.SignIn();
        var (phone, browsers) = (await Phone.Enrol(person), new Person[Callers]);
        for (var index = 0; index < Callers; index++)
        {
            browsers[index] = await person.OnAnotherDevice().ReachSecondStep();
        }

        return (phone, browsers);
    }
}
