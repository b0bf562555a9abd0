using System.Buffers.Text;
using System.Text;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Factors;

public sealed class PasskeyTests(ServiceFixture fixture) : FactorStory(fixture)
{
    [Theory]
    [InlineData(false, "hwk user mfa")]
    [InlineData(true, "swk user mfa")]
    public async Task A_passkey_signs_in_with_nothing_typed_and_counts_as_two_factors(bool isSynced, string amr)
    {
        await AnnWithPhone();
        var (key, browser) = (new VirtualKey(Service) { IsSynced = isSynced }, Service.NewAgent());
        (await key.Add(Ann)).Expect(303);
        var payroll = await Service.NewApp(new { require_mfa = true });

        var tokens = new Tokens(await payroll.Exchange((await key.UseAt(browser, await payroll.Authorize(browser))).Query("code")!));

        Assert.Equal((Ann.Id, amr), (tokens.IdClaim("sub"), AmrOf(tokens)));
        Assert.Equal("passkey", (await payroll.UserInfo(tokens))["provider"]);
    }

    [Fact]
    public async Task A_key_that_does_not_verify_its_user_is_neither_added_nor_accepted()
    {
        var key = await AnnWithPasskey();
        key.VerifiesUser = false;

        (await new VirtualKey(Service) { VerifiesUser = false }.Add(Ann)).Expect(400);
        (await key.SignIn(Service.NewAgent())).Expect(401);
    }

    [Fact]
    public async Task An_answer_counts_once_in_the_browser_that_asked_and_in_time()
    {
        var (key, browser, other) = (await AnnWithPasskey(), Service.NewAgent(), Service.NewAgent());
        await other.Open("/login");
        var (credential, late) = (await key.Answer(browser), await key.Answer(browser));

        (await other.PostForm("/login/passkey", new { credential })).Expect(401);
        (await browser.PostForm("/login/passkey", new { credential })).Expect(303);
        (await browser.PostForm("/login/passkey", new { credential })).Expect(401);
        Pass(TimeSpan.FromMinutes(15));
        (await browser.PostForm("/login/passkey", new { credential = late })).Expect(401);
    }

    [Fact]
    public async Task An_answer_for_another_origin_another_user_or_with_an_old_counter_is_refused()
    {
        var (key, bob) = (await AnnWithPasskey(), Service.NewPerson("bob"));
        await bob.SignIn();
        key.SignCount = 5;
        (await key.SignIn(Service.NewAgent())).Expect(303);
        (await key.SignIn(Service.NewAgent())).Expect(401);

        (key.SignCount, key.Origin) = (6, "https://sso.example");
        (await key.SignIn(Service.NewAgent())).Expect(401);

        (key.Origin, key.UserHandle) = (Service.Issuer, Base64Url.EncodeToString(Encoding.ASCII.GetBytes(bob.Id)));
        (await key.SignIn(Service.NewAgent())).Expect(401);
    }

    [Fact]
    public async Task A_disabled_user_is_refused()
    {
        var key = await AnnWithPasskey();
        await Service.Get<UserStore>().Change(Ann.Id, user => user.Status = UserStatus.Disabled);

        Assert.Contains("disabled", (await key.SignIn(Service.NewAgent())).Expect(403).Words);
    }

    [Fact]
    public async Task Damaged_answers_are_refused_and_spend_nothing()
    {
        var (key, browser) = (await AnnWithPasskey(), Service.NewAgent());
        string[] damage = ["", "!", "AAAA", "e30", Base64Url.EncodeToString(Enumerable.Repeat((byte)0x81, 2200).ToArray()), new string('A', 40_000)];
        foreach (var (agent, path, whole) in new[] { (browser, "/login/passkey", await key.Answer(browser)), (Ann, "/account/passkeys", await new VirtualKey(Service).Create(Ann)) })
        {
            var parts = JsonNode.Parse(whole)!["response"]!.AsObject().Select(part => part.Key).Except(["transports"]);
            foreach (var credential in parts.SelectMany(part => damage.Select(value => With(part, value))).Concat(["[]", "{", "{}", """{"id":1,"response":[]}"""]))
            {
                Assert.InRange((await agent.PostForm(path, new { credential })).Status, 400, 401);
            }

            (await agent.PostForm(path, new { credential = whole })).Expect(303);

            string With(string part, string value)
            {
                var json = JsonNode.Parse(whole)!;
                json["response"]![part] = value;
                return json.ToJsonString();
            }
        }
    }

    [Fact]
    public async Task A_passkey_is_named_and_removed_with_a_notice_each_time()
    {
        var key = await AnnWithPasskey();
        var id = (await StoredAnn()).Passkeys[0].ShortId();

        await Ann.Submit(await Ann.Open($"/account/passkeys/rename?id={id}"), new { name = "<b>Work</b>" });
        var question = await Ann.Open($"/account/passkeys/remove?id={id}");
        Assert.Contains("\"<b>Work</b>\" will no longer", question.Words);
        await Ann.Submit(question);

        (await key.SignIn(Service.NewAgent())).Expect(401);
        await Task.WhenAll(Ann.WaitForMail("passkey was added"), Ann.WaitForMail("passkey was renamed"), Ann.WaitForMail("passkey was removed"));
        Assert.Equal(["passkey_removed", "passkey_renamed", "passkey_added"], (await AuditOfAnn()).Where(action => action.StartsWith("passkey")));
    }

    [Fact]
    public async Task The_last_way_to_sign_in_stays()
    {
        await AnnWithPasskey();
        var user = await Service.Get<UserStore>().Change(Ann.Id, user => (user.Email, user.EmailVerified, user.PasswordHash) = (null, false, null));

        var reply = await Ann.Submit(await Ann.Open($"/account/passkeys/remove?id={user.Passkeys[0].ShortId()}"));

        Assert.Contains("last way to sign in", reply.Expect(409).Words);
    }

    [Fact]
    public async Task A_passkey_added_before_the_address_was_proven_does_not_outlive_the_proof()
    {
        var strangers = await AnnWithPasskey();
        await Service.Get<UserStore>().Change(Ann.Id, user => user.EmailVerified = false);

        await AnnByMailElsewhere();

        (await strangers.SignIn(Service.NewAgent())).Expect(401);
    }

    [Fact]
    public async Task The_signed_in_page_suggests_one_until_there_is_one()
    {
        await Ann.SignIn();
        Assert.Contains("add a passkey", (await Ann.Open("/")).Words);

        await VirtualKey.Enrol(Ann);

        Assert.DoesNotContain("passkey", (await Ann.Open("/")).Words);
    }

    [Fact]
    public async Task Autofill_costs_one_write_and_none_of_the_sign_in_limit()
    {
        await using var service = await TestService.Start(("Sso__RateLimits__Enabled", "true"), ("Sso__RateLimits__SignIn", "2"));
        var ann = service.NewPerson();
        await ann.Post("/login/passkey/options");
        await ann.Post("/login/passkey/options");

        Assert.Single(await service.Storage.During(() => ann.Post("/login/passkey/options")));
        await ann.SignIn();
    }

    [Fact]
    public async Task Removing_a_passkey_signs_out_the_device_that_used_it()
    {
        var (key, lost) = (await AnnWithPasskey(), Ann.OnAnotherDevice());
        await key.SignIn(lost);
        var tokens = await Wiki.SignIn(lost);

        await Ann.Submit(await Ann.Open($"/account/passkeys/remove?id={(await StoredAnn()).Passkeys[0].ShortId()}"));

        Assert.Equal((true, false), (await Ann.IsSignedIn(), await lost.IsSignedIn()));
        Assert.Equal("invalid_grant", (await Wiki.Refresh(tokens)).Error);
    }
}
