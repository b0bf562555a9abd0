using Sso.Functions.Identity.Factors;

namespace Sso.Tests.Factors;

public sealed class AuthenticatorTests(ServiceFixture fixture) : FactorStory(fixture)
{
    // Appendix B, SHA-1. Its codes have eight digits, of which an app shows the last six.
    [Theory]
    [InlineData(59, "94287082", 0x1)]
    [InlineData(1111111109, "07081804", 0x23523EC)]
    [InlineData(1111111111, "14050471", 0x23523ED)]
    [InlineData(1234567890, "89005924", 0x273EF07)]
    [InlineData(2000000000, "69279037", 0x3F940AA)]
    [InlineData(20000000000, "65353130", 0x27BC86AA)]
    public void The_test_values_of_RFC_6238_pass(long seconds, string code, long step)
    {
        var (secret, time) = (OneTimeCodes.ParseSecret("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ")!, DateTimeOffset.FromUnixTimeSeconds(seconds));

        Assert.Equal(step, OneTimeCodes.StepOf(code[2..], secret, time));
        Assert.Null(OneTimeCodes.StepOf(code[2..], secret, time.AddSeconds(60)));
    }

    [Fact]
    public async Task Enrolling_takes_a_right_code_and_gives_ten_recovery_codes_none_stored_in_clear()
    {
        await Ann.SignIn();
        var again = (await Ann.Submit(await Ann.Open("/account/authenticator"), new { code = "12345" })).Expect(400);
        Assert.Null((await StoredAnn()).Authenticator);

        var (phone, _) = await Phone.Enrol(Ann, again);

        Assert.Equal(10, phone.RecoveryCodes.Distinct().Count());
        await Ann.WaitForMail("An authenticator app was added");
        Assert.Contains("authenticator_added", await AuditOfAnn());
        var stored = System.Text.Json.JsonSerializer.Serialize(await StoredAnn()) + Service.Logs.Text;
        Assert.All([phone.Secret, .. phone.RecoveryCodes], secret => Assert.DoesNotContain(secret, stored));
        Assert.Equal(-1, (await StoredAnn()).Authenticator!.EncryptedSecret.AsSpan().IndexOf(OneTimeCodes.ParseSecret(phone.Secret)));
    }

    [Fact]
    public async Task A_link_cannot_choose_the_secret()
    {
        await Ann.SignIn();
        var chosen = new string('A', 32);

        Assert.DoesNotContain(chosen, (await Ann.Open($"/account/authenticator?secret={chosen}")).Expect(200).Text);
    }

    [Fact]
    public async Task A_code_works_once_and_within_one_step_of_now()
    {
        var phone = await AnnWithPhone();
        var laptop = await Ann.OnAnotherDevice().ReachSecondStep();
        (await laptop.EnterCode(phone.Code)).ExpectError(401, "INVALID_TOTP");
        Pass(TimeSpan.FromMinutes(3));
        (await laptop.EnterCode(phone.CodeIn(TimeSpan.FromSeconds(-60)))).ExpectError(401, "INVALID_TOTP");
        (await laptop.EnterCode(phone.CodeIn(TimeSpan.FromSeconds(60)))).ExpectError(401, "INVALID_TOTP");

        var late = phone.CodeIn(TimeSpan.FromSeconds(-30));
        Assert.Equal(Ann.Id, (await laptop.EnterCode(late))["user.id"]);

        Assert.Equal("email otp mfa", AmrOf(await Wiki.SignIn(laptop)));
        (await (await Ann.OnAnotherDevice().ReachSecondStep()).EnterCode(late)).ExpectError(401, "INVALID_TOTP");
    }

    [Fact]
    public async Task Codes_are_taken_as_people_paste_and_type_them()
    {
        var phone = await AnnWithPhone();
        var fullWidth = string.Concat(phone.NextCode().Select(digit => (char)(digit - '0' + '\uFF10')));

        foreach (var typed in new[] { $" {fullWidth.Insert(3, "\u00A0")} ", phone.RecoveryCodes[0].ToUpperInvariant().Replace('-', ' ').Replace('0', 'O') })
        {
            (await (await Ann.OnAnotherDevice().ReachSecondStep()).EnterCode(typed)).Expect(200);
        }
    }

    [Fact]
    public async Task A_recovery_code_works_once_is_announced_and_dies_with_its_set()
    {
        var phone = await AnnWithPhone();
        (await (await Ann.OnAnotherDevice().ReachSecondStep()).EnterCode(phone.RecoveryCodes[0])).Expect(200);
        await Ann.WaitForMail("You have 9 left");
        var laptop = await Ann.OnAnotherDevice().ReachSecondStep();
        (await laptop.EnterCode(phone.RecoveryCodes[0])).ExpectError(401, "INVALID_TOTP");

        var renewed = Phone.RecoveryCodesOn(await Ann.Submit(await Ann.Open("/account/authenticator/recovery-codes")));

        (await laptop.EnterCode(phone.RecoveryCodes[1])).ExpectError(401, "INVALID_TOTP");
        (await laptop.EnterCode(renewed[0])).Expect(200);
        await Ann.WaitForMail("new recovery codes");
    }

    [Fact]
    public async Task Five_wrong_codes_pause_the_account_and_twenty_leave_only_recovery_codes_for_the_day()
    {
        var phone = await AnnWithPhone();
        for (var round = 0; round < 4; round++)
        {
            var stranger = await Ann.OnAnotherDevice().ReachSecondStep();
            for (var guess = 0; guess < 5; guess++)
            {
                (await stranger.EnterCode(phone.WrongCode)).ExpectError(401, "INVALID_TOTP");
            }

            Assert.NotNull((await stranger.EnterCode(phone.NextCode())).Expect(429).Header("Retry-After"));
            Pass(TimeSpan.FromMinutes(15));
        }

        await Ann.WaitForMail("Wrong codes were entered");
        var laptop = await Ann.OnAnotherDevice().ReachSecondStep();
        (await laptop.EnterCode(phone.NextCode())).Expect(429);
        (await laptop.EnterCode(phone.RecoveryCodes[0])).Expect(200);
        Pass(TimeSpan.FromDays(1));
        await phone.SignIn(Ann.OnAnotherDevice());
    }

    [Fact]
    public async Task A_code_counts_only_in_the_browser_that_showed_the_first_factor_and_only_for_a_while()
    {
        var phone = await AnnWithPhone();
        var laptop = await Ann.OnAnotherDevice().ReachSecondStep();

        (await Service.NewAgent().EnterCode(phone.NextCode())).ExpectError(401, "SIGN_IN_EXPIRED");
        Pass(TimeSpan.FromMinutes(10));
        (await laptop.EnterCode(phone.Code)).ExpectError(401, "SIGN_IN_EXPIRED");
        Assert.Contains("This sign-in has expired", (await laptop.Open("/login/totp")).Words);
    }

    [Fact]
    public async Task Removing_the_app_ends_the_second_step()
    {
        await AnnWithPhone();

        await Ann.Submit(await Ann.Open("/account/authenticator/remove"));

        await Ann.WaitForMail("authenticator app was removed");
        Assert.Equal("true", (await Ann.OnAnotherDevice().LogIn())["success"]);
    }

    [Fact]
    public async Task An_admin_resets_factors_which_signs_the_user_out_and_is_mailed_and_audited()
    {
        await AnnWithPhone();
        var (key, tokens) = (await VirtualKey.Enrol(Ann), await Wiki.SignIn(Ann));
        (await Ann.Post($"/api/admin/public-users/{Ann.Id}/reset-factors")).Expect(403);

        (await Admin.Post($"/api/admin/public-users/{Ann.Id}/reset-factors")).Expect(200);

        await Ann.WaitForMail("second factors were reset");
        Assert.Contains("factors_reset", await AuditOfAnn());
        Assert.False(await Ann.IsSignedIn());
        (await Wiki.Refresh(tokens)).ExpectError(400, "invalid_grant");
        (await key.SignIn(Ann)).Expect(401);
        Assert.Equal("true", (await Ann.LogIn())["success"]);
        (await Admin.Post($"/api/admin/public-users/{Admin.Id}/reset-factors")).Expect(403);
        (await Admin.Post("/api/admin/public-users/nobody/reset-factors")).Expect(404);
    }
}
