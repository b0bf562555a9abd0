using CsCheck;

namespace Sso.Tests.Properties;

/// <summary>Random stories of one user, two browsers and two apps, told to the service and to a simple model of who may get in.</summary>
public sealed class AccessModelTests(ServiceFixture fixture) : Story(fixture)
{
    private static readonly TimeSpan[] Waits = [TimeSpan.FromMinutes(25), TimeSpan.FromHours(26), TimeSpan.FromDays(16), TimeSpan.FromDays(31)];

    private static readonly Gen<Step> Steps = Gen.Select(
        Gen.Frequency((5, Act.SignIn), (9, Act.Enter), (4, Act.Approve), (2, Act.Revoke), (1, Act.Disable), (3, Act.Enable), (6, Act.Refresh), (2, Act.LogOut), (3, Act.Wait)),
        Gen.Int[0, 1],
        Gen.Int[0, 1],
        Gen.Int[0, 11],
        (act, browser, app, choice) => new Step(act, browser, app, choice));

    private enum Act { SignIn, Enter, Approve, Revoke, Disable, Enable, Refresh, LogOut, Wait }

    [Fact]
    public async Task The_service_lets_in_exactly_whom_the_model_does()
    {
        TestApp[] apps = [await Service.NewApp(), await Service.NewApp(new { access = "approval" })];
        HashSet<string> outcomes = [];

        await Steps.Array[20, 40].Holds(15, async steps =>
        {
            var model = new Model(Service, apps);
            foreach (var step in steps.Prepend(new Step(Act.SignIn, 0, 0, 0)))
            {
                outcomes.Add(await model.Take(step));
                await model.CheckAccessTokens();
            }
        });

        Assert.Superset(new HashSet<string> { "code", "pending", "denied", "login", "refreshed", "not refreshed", "kept out" }, outcomes);
    }

    private sealed record Step(Act Act, int Browser, int App, int Choice);

    private sealed class Session
    {
        public DateTimeOffset UsedAt { get; set; }
    }

    private sealed record Grant(int App, Session Session, bool IsOffline, Tokens Tokens, DateTimeOffset IssuedAt, bool IsEnded = false);

    private sealed class Model(TestService service, TestApp[] apps)
    {
        private static readonly TimeSpan Month = TimeSpan.FromDays(30);

        private readonly Person[] browsers = service.NewPerson() is var ann ? [ann, ann.OnAnotherDevice()] : [];
        private readonly Session?[] sessions = [null, null];
        private readonly (string? Status, DateTimeOffset? Until)[] permissions = [default, default];
        private List<Grant> grants = [];
        private bool isDisabled;

        private DateTimeOffset Now => service.Clock.GetUtcNow();

        public async Task<string> Take(Step step)
        {
            switch (step.Act)
            {
                case Act.SignIn:
                    return await SignIn(step.Browser);
                case Act.Enter:
                    return await Enter(step.Browser, step.App, isOffline: step.Choice % 2 == 1);
                case Act.Refresh when grants.Count > 0:
                    return await Refresh(step.Choice % grants.Count);
                case Act.Approve:
                    permissions[step.App] = ("approved", step.Choice < 8 ? null : Now.AddDays(1));
                    await service.Admin.Approve(browsers[0], apps[step.App], expiresAt: permissions[step.App].Until);
                    break;
                case Act.Revoke:
                    await service.Admin.Revoke(browsers[0], apps[step.App]);
                    Revoke(step.App);
                    break;
                case Act.Disable:
                    await service.Admin.Disable(browsers[0]);
                    (isDisabled, sessions[0], sessions[1]) = (true, null, null);
                    End(_ => true);
                    break;
                case Act.Enable:
                    await service.Admin.Enable(browsers[0]);
                    isDisabled = false;
                    break;
                case Act.LogOut:
                    await browsers[step.Browser].SignOut();
                    End(grant => grant.Session == sessions[step.Browser] && !grant.IsOffline);
                    sessions[step.Browser] = null;
                    break;
                case Act.Wait:
                    Wait(Waits[step.Choice % Waits.Length]);
                    break;
            }

            return "";
        }

        public async Task CheckAccessTokens()
        {
            foreach (var grant in grants)
            {
                Assert.Equal(!grant.IsEnded && Now - grant.IssuedAt < TimeSpan.FromHours(1), await apps[grant.App].IsActive(grant.Tokens.AccessToken));
            }
        }

        private async Task<string> SignIn(int browser)
        {
            var person = browsers[browser];
            var reply = (await person.EnterPin((await person.AskForMail()).Pin)).Expect(isDisabled ? 403 : 200);
            if (isDisabled)
            {
                return "kept out";
            }

            person.Id = reply["user.id"]!;
            (sessions[browser] ??= new()).UsedAt = Now;
            return "signed in";
        }

        private async Task<string> Enter(int browser, int app, bool isOffline)
        {
            var reply = await apps[app].Authorize(browsers[browser], new { scope = isOffline ? "offline_access" : "email" });
            if (sessions[browser] is not { } session)
            {
                Assert.Equal("/login", reply.Url.AbsolutePath);
                return "login";
            }

            switch (permissions[app].Status ??= app == 0 ? "approved" : "pending")
            {
                case "approved":
                    grants.Add(new Grant(app, session, isOffline, new Tokens(await apps[app].Exchange(reply.Query("code")!)), Now));
                    session.UsedAt = Now;
                    return "code";
                case "pending":
                    Assert.Contains("Access Pending Approval", reply.Words);
                    return "pending";
                default:
                    Assert.Contains("Access Denied", reply.Words);
                    return "denied";
            }
        }

        private async Task<string> Refresh(int index)
        {
            var grant = grants[index];
            var reply = await apps[grant.App].Refresh(grant.Tokens);
            if (grant.IsEnded)
            {
                reply.ExpectError(400, "invalid_grant");
                return "not refreshed";
            }

            grants[index] = grant with { Tokens = new Tokens(reply), IssuedAt = Now };
            return "refreshed";
        }

        // A session that merely expires leaves its tokens alone.
        private void Wait(TimeSpan time)
        {
            service.Clock.Advance(time);
            End(grant => Now - grant.IssuedAt >= Month);
            for (var index = 0; index < 2; index++)
            {
                sessions[index] = Now - sessions[index]?.UsedAt < Month ? sessions[index] : null;
                if (permissions[index].Until <= Now)
                {
                    Revoke(index);
                }
            }
        }

        private void Revoke(int app)
        {
            permissions[app] = ("revoked", null);
            End(grant => grant.App == app);
        }

        private void End(Func<Grant, bool> ends) => grants = [.. grants.Select(grant => ends(grant) ? grant with { IsEnded = true } : grant)];
    }
}
