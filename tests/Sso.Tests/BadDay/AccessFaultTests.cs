namespace Sso.Tests.BadDay;

public class AccessFaultTests
{
    public static TheoryData<Mishap> Mishaps => FaultInjection.Mishaps;

    private TestApp? app;

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_request_is_filed_once_and_its_mail_arrives(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var (service, ann) = (faults.Service.Healthy, faults.Service.Healthy.NewPerson());
        var payroll = app ??= await service.NewApp(new { access = "approval" });
        await ann.SignIn();

        var outcome = await faults.Send(site => payroll.Authorize(ann.At(site)));

        if (!outcome.Acknowledged)
        {
            Assert.Contains("Access Pending Approval", (await payroll.Authorize(ann)).Words);
        }

        Assert.Single((await service.Admin.Get($"/api/admin/access-requests?q={ann.Email}")).Json["requests"]!.AsArray());
        await faults.Service.QueuedMail(service.Admin.Email, ann.Email);
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task An_approval_that_is_stored_gets_its_mail_even_if_nobody_tries_again(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var (admin, ann) = (faults.Service.Healthy.Admin, faults.Service.Healthy.NewPerson());
        var payroll = app ??= await admin.CreateApp(new { access = "approval" });
        await payroll.Visit(ann);
        await faults.Service.QueuedMail(admin.Email, ann.Email);

        var outcome = await faults.Send(site => admin.At(site).Post($"/api/admin/app-permissions/{ann.Id}", new { clientId = payroll.Id, role = "admin" }));

        if ((await admin.Get($"/api/admin/app-permissions/{ann.Id}"))["apps.0.status"] == "pending")
        {
            Assert.False(outcome.Acknowledged);
            Assert.Single((await admin.Get($"/api/admin/access-requests?q={ann.Email}")).Json["requests"]!.AsArray());
            await admin.Approve(ann, payroll, "admin");
        }

        await faults.Service.QueuedMail(ann.Email, "You can now use");
        Assert.Equal("admin", (await payroll.SignIn(ann)).IdClaim("role"));
        Assert.Empty((await admin.Get($"/api/admin/access-requests?q={ann.Email}")).Json["requests"]!.AsArray());
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_revocation_holds_once_it_is_acknowledged(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var (admin, ann) = (faults.Service.Healthy.Admin, faults.Service.Healthy.NewPerson());
        var wiki = app ??= await admin.CreateApp();
        var tokens = await wiki.SignIn(ann);

        var outcome = await faults.Send(site => admin.At(site).Delete($"/api/admin/app-permissions/{ann.Id}", new { clientId = wiki.Id }));

        await (outcome.Acknowledged ? Task.CompletedTask : admin.Revoke(ann, wiki));
        Assert.Equal("invalid_grant", (await wiki.Refresh(tokens)).Error);
        (await wiki.Authorize(ann)).Expect(403);
    });

    [Theory, MemberData(nameof(Mishaps))]
    public Task A_deletion_ends_the_account_and_keeps_its_revocation(Mishap mishap) => FaultInjection.AtEachCall(mishap, async faults =>
    {
        var (admin, ann) = (faults.Service.Healthy.Admin, faults.Service.Healthy.NewPerson());
        var wiki = app ??= await admin.CreateApp();
        await wiki.SignIn(ann);
        await admin.Revoke(ann, wiki);

        var outcome = await faults.Send(site => admin.At(site).Delete($"/api/admin/public-users/{ann.Id}"));

        if (!outcome.Acknowledged)
        {
            (await admin.Delete($"/api/admin/public-users/{ann.Id}")).Expect(200);
        }

        faults.Service.Healthy.Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.False(await ann.IsSignedIn());
        Assert.Empty((await admin.Get($"/api/admin/public-users?q={ann.Email}")).Json["users"]!.AsArray());
        var again = ann.OnAnotherDevice();
        (await wiki.Visit(again)).Expect(403);
        Assert.NotEqual(ann.Id, again.Id);
    });
}
