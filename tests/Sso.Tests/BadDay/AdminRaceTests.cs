namespace Sso.Tests.BadDay;

public class AdminRaceTests : Races
{
    [Fact]
    public async Task Admins_who_decide_for_one_user_together_lose_no_decision()
    {
        var (admins, ann, round) = (await TwoSuperAdmins(), Service.NewPerson(), 0);
        await ann.SignIn();
        var apps = await Task.WhenAll(Enumerable.Range(0, Callers).Select(_ => Service.NewApp()));
        await EachRound(async () =>
        {
            var role = round++ % 2 == 0 ? "admin" : "user";

            var replies = await Together(
                (site, caller) => admins[caller % 2].At(site).Post($"/api/admin/app-permissions/{ann.Id}", new { clientId = apps[caller].Id, role }));

            Assert.All(replies, reply => reply.Expect(200));
            var stored = (await Service.Admin.Get($"/api/admin/app-permissions/{ann.Id}")).Json["apps"]!.AsArray();
            Assert.Equal(Enumerable.Repeat(role, Callers), stored.Select(app => (string)app!["role"]!));
        });
    }

    [Fact]
    public async Task Admins_who_edit_one_app_together_lose_no_field()
    {
        var (admins, wiki, round) = (await TwoSuperAdmins(), await Service.NewApp(), 0);
        string[] fields = ["name", "description", "logo_uri", "homepage_uri"];
        await EachRound(async () =>
        {
            var value = $"https://wiki.example/{round++}";

            await Together(
                (site, caller) => admins[caller % 2].At(site).Patch($"/api/admin/oauth-clients/{wiki.Id}", new JsonObject { [fields[caller / 4]] = value }));

            var stored = await Service.Admin.Get($"/api/admin/oauth-clients/{wiki.Id}");
            Assert.All(fields, field => Assert.Equal(value, stored[$"client.{field}"]));
        });
    }

    [Fact]
    public async Task Two_super_admins_cannot_disable_each_other()
    {
        var admins = await TwoSuperAdmins();
        await EachRound(async () =>
        {
            // A refused attempt may leave its target counted as leaving for a few minutes.
            Service.Clock.Advance(TimeSpan.FromMinutes(5));

            await Together(
                (site, caller) => admins[caller % 2].At(site).Patch($"/api/admin/public-users/{admins[1 - (caller % 2)].Id}", new { status = "disabled" }));

            Service.Clock.Advance(TimeSpan.FromSeconds(5));
            var signedIn = await Task.WhenAll(admins.Select(admin => admin.IsSignedIn()));
            Assert.Single(signedIn, true);
            var (survivor, other) = signedIn[0] ? (admins[0], admins[1]) : (admins[1], admins[0]);
            await survivor.Enable(other);
            await other.SignIn();
        });
    }

    private async Task<Admin[]> TwoSuperAdmins()
    {
        var second = new Admin(Service, "second@example.com");
        (await Service.Admin.Post("/api/admin/users", new { email = second.Email, role = "super-admin" })).Expect(201);
        await second.SignIn();
        return [Service.Admin, second];
    }
}
