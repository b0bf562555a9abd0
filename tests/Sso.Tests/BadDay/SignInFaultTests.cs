namespace Sso.Tests.BadDay;

public class SignInFaultTests
{
    public static TheoryData<Mishap> Mishaps => FaultInjection.Mishaps;

    [Theory, MemberData(nameof(Mishaps))]
    public Task Asking_for_a_mail_never_claims_one_that_was_not_sent(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var ann = faults.Service.Healthy.NewPerson();

        var outcome = await faults.Send(site => ann.At(site).Post("/api/public/register", new { email = ann.Email, password = Person.GoodPassword }), 201);

        await (outcome.Acknowledged ? EnterMailedPin(ann) : ann.Register());
        Assert.Equal("true", (await ann.OnAnotherDevice().LogIn())["success"]);
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task Signing_up_ends_in_exactly_one_account(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var service = faults.Service.Healthy;
        var ann = service.NewPerson();
        var pin = (await ann.AskForMail()).Pin;

        var outcome = await faults.Send(site => ann.At(site).Post("/api/public/verify-pin", new { email = ann.Email, pin }));

        if (!outcome.Acknowledged)
        {
            (await ann.EnterPin(pin)).Expect(outcome.Wrote("inboxes") ? 401 : 200);
            await ann.SignIn();
        }

        var listed = (await service.Admin.Get($"/api/admin/public-users?q={ann.Email}")).Json["users"]!.AsArray();
        Assert.Equal((await ann.Session()).Expect(200)["user.id"], (string?)Assert.Single(listed)!["id"]);
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_right_password_gets_in_or_can_be_tried_again(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var ann = faults.Service.Healthy.NewPerson();
        await ann.Register();
        var laptop = ann.OnAnotherDevice();

        var outcome = await faults.Send(site => laptop.At(site).Post("/api/public/login", new { email = ann.Email, password = Person.GoodPassword }));

        if (!outcome.Acknowledged)
        {
            (await laptop.LogIn()).Expect(200);
        }

        Assert.True(await laptop.IsSignedIn());
        Assert.True(await ann.IsSignedIn());
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_wrong_password_never_gets_in(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var ann = faults.Service.Healthy.NewPerson();
        await ann.Register();
        var stranger = ann.OnAnotherDevice();

        await faults.Send(site => stranger.At(site).Post("/api/public/login", new { email = ann.Email, password = "not-her-password" }), 401);

        Assert.False(await stranger.IsSignedIn());
    });

    private static async Task EnterMailedPin(Person person) => (await person.EnterPin(Assert.Single(await person.Inbox()).Pin)).Expect(200);
}
