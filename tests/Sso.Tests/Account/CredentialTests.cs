using Sso.Functions.Identity.Factors;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Account;

public sealed class CredentialTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task A_password_is_set_and_removed_with_a_notice_each_time()
    {
        var phone = Ann.OnAnotherDevice();
        await phone.SignIn();
        await Ann.SignIn();
        var form = await Ann.Press(await Ann.Open("/account"), "Set a password");
        Assert.Contains("most common", (await Ann.Submit(form, new { password = "password" })).Expect(400).Words);

        var page = await Ann.Submit(form, new { password = Person.GoodPassword });

        await Ann.WaitForMail("password was changed");
        Assert.False(await phone.IsSignedIn());
        (await phone.LogIn()).Expect(200);

        await Ann.Press(await Ann.Press(page, "Change password"), "Remove my password");

        await Ann.WaitForMail("password was removed");
        Assert.False(await phone.IsSignedIn());
        (await phone.LogIn()).ExpectError(401, "INVALID_CREDENTIALS");
    }

    [Fact]
    public async Task A_browser_left_open_changes_no_credential_until_she_signs_in_again()
    {
        await Ann.Register();
        await Service.Get<UserStore>().Change(Ann.Id, user => user.Identities.Add(new("google", Ann.Id)));
        Pass(TimeSpan.FromMinutes(11));

        foreach (var path in new[] { "password", "address", "delete", "providers/google/unlink" })
        {
            var reply = await Ann.PostForm($"/account/{path}", new { remove = 1, email = "eve@example.com", confirm = "delete", subject = Ann.Id });
            Assert.Equal("/login", reply.Location?.AbsolutePath);
        }

        Assert.Equal(["email", "password", "google"], (await Service.Get<UserStore>().Get(Ann.Id)).SignInMethods());
        var login = await Ann.Open("/account/password");
        Assert.Contains("sign in again", login.Words);
        Assert.Contains($"value=\"{Ann.Email}\"", login.Text);
        Assert.Contains("Change your password", (await Ann.SignInAt(login)).Words);
    }

    [Fact]
    public async Task With_a_passkey_on_the_account_her_mailbox_alone_changes_no_credential()
    {
        await Ann.SignIn();
        await Service.Get<UserStore>().Change(Ann.Id, user => user.Passkeys.Add(new Passkey { Id = [1], PublicKey = [1], Name = "Phone" }));

        foreach (var path in new[] { "password", "address", "delete" })
        {
            Assert.Equal("/login/mfa", (await Ann.Get($"/account/{path}")).Location?.AbsolutePath);
        }
    }

    [Fact]
    public async Task A_proven_address_takes_over_the_account_and_the_old_one_is_told_and_shut_out()
    {
        var (moved, oldMailbox) = (Service.NewPerson("moved"), Ann.OnAnotherDevice());
        await Ann.SignIn();
        var underWay = await oldMailbox.AskForMail();
        var pinPage = await AskToMove(Ann, moved);
        Assert.Equal(Ann.Email, (await Ann.Session())["user.email"]);

        await Ann.Submit(pinPage, new { pin = (await moved.SignInMail()).Pin });

        Assert.Contains(moved.Email, (await Ann.WaitForMail("address was changed")).Text);
        Assert.NotEqual(Ann.Id, (await oldMailbox.EnterPin(underWay.Pin)).Expect(200)["user.id"]);
        await moved.SignIn();
        Assert.Equal(Ann.Id, moved.Id);
    }

    [Fact]
    public async Task Only_the_PIN_tells_that_an_address_is_taken()
    {
        var (taken, free) = (Service.NewPerson(), Service.NewPerson());
        await taken.SignIn();
        await Ann.SignIn();

        var (ofTaken, ofFree) = (await AskToMove(Ann, taken), await AskToMove(Ann, free));

        Assert.Equal(ofFree.Words, ofTaken.Words.Replace(taken.Email, free.Email));
        Assert.Contains("account of its own", (await Ann.Submit(ofTaken, new { pin = (await taken.SignInMail()).Pin })).Expect(409).Words);
        Assert.Equal((Ann.Email, taken.Email), ((await Ann.Session())["user.email"], (await taken.Session())["user.email"]));
    }

    [Fact]
    public async Task The_PIN_signs_nobody_in_and_serves_only_the_user_who_asked()
    {
        var (moved, bob) = (Service.NewPerson(), Service.NewPerson());
        await Ann.SignIn();
        var pinPage = await AskToMove(Ann, moved);
        var mail = await moved.SignInMail();

        Assert.DoesNotContain("http", mail.Text);
        (await Ann.Post("/api/public/verify-pin", new { email = moved.Email, pin = mail.Pin })).ExpectError(401, "INVALID_PIN");

        // Bob takes over the very browser that asked.
        await Ann.Post("/api/public/request-magic-link", new { email = bob.Email });
        (await Ann.Post("/api/public/verify-pin", new { email = bob.Email, pin = (await bob.SignInMail()).Pin })).Expect(200);
        (await Ann.Submit(pinPage, new { pin = mail.Pin })).Expect(401);
    }

    [Fact]
    public async Task A_new_password_voids_a_change_of_address_that_is_under_way()
    {
        var moved = Service.NewPerson();
        await Ann.SignIn();
        var pinPage = await AskToMove(Ann, moved);

        await Ann.PostForm("/account/password", new { password = Person.GoodPassword });

        (await Ann.Submit(pinPage, new { pin = (await moved.SignInMail()).Pin })).Expect(409);
    }

    [Fact]
    public async Task The_last_way_to_sign_in_stays_until_she_has_proven_an_address()
    {
        var mailbox = Service.NewPerson();
        await Ann.SignIn();
        await Service.Get<UserStore>().Change(Ann.Id, user => (user.Email, user.EmailVerified, user.Identities) = (null, false, [new("line", Ann.Id)]));

        Assert.Contains("last way to sign in", (await Ann.Press(await Ann.Open("/account"), "Unlink")).Expect(409).Words);
        var page = await Ann.Submit(await AskToMove(Ann, mailbox), new { pin = (await mailbox.SignInMail()).Pin });
        (await Ann.Press(page, "Unlink")).Expect(200);

        await mailbox.WaitForMail("was unlinked");
        Assert.Null(await Service.Get<UserStore>().FindByIdentity(new("line", Ann.Id)));
    }

    [Fact]
    public async Task A_role_that_waits_for_an_unproven_address_is_not_won_by_proving_another()
    {
        var mailbox = Service.NewPerson();
        await Ann.SignIn();
        await Service.Get<UserStore>().Change(Ann.Id, user => (user.EmailVerified, user.AdminRole) = (false, AdminRole.Admin));

        (await Ann.Submit(await AskToMove(Ann, mailbox), new { pin = (await mailbox.SignInMail()).Pin })).Expect(200);

        (await Ann.Get("/api/admin/oauth-clients")).Expect(403);
    }

    [Fact]
    public async Task An_account_stays_within_the_domains_that_may_sign_up()
    {
        await using var service = await TestService.Start(("Sso__SignUp__Domains", "example.com"));
        var ann = service.NewPerson();
        await ann.SignIn();

        Assert.Contains("Use an address at example.com", (await AskToMove(ann, service.NewPerson(domain: "private.example"))).Expect(400).Words);
    }

    private static async Task<Reply> AskToMove(Person person, Person to) => await person.Submit(await person.Open("/account/address"), new { email = to.Email });
}
