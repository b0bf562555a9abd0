using Microsoft.Azure.Functions.Worker;
using Sso.Functions.Hosting;

namespace Sso.Tests.Administration;

/// <summary>Tries every route of the admin API and the console, found by their attributes, as every kind of caller.</summary>
public sealed class WhoMayTests(ServiceFixture fixture) : Story(fixture)
{
    private enum Rank { Nobody, User, Approver, Admin, SuperAdmin }

    // A route that is on neither list must be for super-admins alone.
    private static readonly string[] ForApprovers =
    [
        "GET api/admin/access-requests", "POST api/admin/app-permissions/{userId}", "DELETE api/admin/app-permissions/{userId}",
        "GET console", "GET console/requests", "POST console/requests/approve", "POST console/requests/deny",
    ];

    private static readonly string[] ForAdmins =
    [
        "GET api/admin/users", "GET api/admin/audit-logs", "GET api/admin/oauth-clients", "GET api/admin/oauth-clients/{id}",
        "GET api/admin/app-permissions/{userId}", "GET api/admin/public-users", "* api/admin/public-users/{id}",
        "POST api/admin/public-users/{id}/reset-factors", "GET console/apps", "GET console/apps/{id}", "* console/apps/{id}/people",
        "GET console/admins", "GET console/audit", "GET console/activity", "GET console/users", "GET console/users/{id}",
        .. "access revoke enable disable sign-out end-session reset-factors delete".Split(' ').Select(page => $"* console/users/{{id}}/{page}"),
    ];

    private static readonly (string Method, string Route)[] Routes =
    [
        .. from function in FunctionCatalog.All
           let trigger = function.Trigger<HttpTriggerAttribute>()
           where trigger?.Route is { } route && (route.StartsWith("api/admin") || route.StartsWith("console")) && route != "api/admin/login"
           from method in trigger.Methods!
           select (method.ToUpperInvariant(), trigger.Route!),
    ];

    [Fact]
    public async Task Each_route_opens_to_its_rank_and_above_and_to_no_other_origin()
    {
        Assert.All(ForApprovers.Concat(ForAdmins), listed => Assert.Contains(Routes, route => Names(listed, route)));
        var (user, approver, admin) = (Service.NewPerson(), Service.NewPerson("approver"), Service.NewPerson("admin"));
        (await Admin.Post("/api/admin/users", new { email = admin.Email })).Expect(201);
        await Task.WhenAll(user.SignIn(), approver.SignIn(), admin.SignIn());
        UserAgent[] callers = [Service.NewAgent(), user, approver, admin, Admin];
        var bystander = await NewTarget(approver);
        var before = await NewestEvent();

        foreach (var route in Routes)
        {
            for (var rank = Rank.Nobody; rank < Needed(route); rank++)
            {
                var reply = await Call(callers[(int)rank], route, bystander);
                var expected = rank > Rank.Nobody ? "403" : route.Route.StartsWith("api/") ? "401" : "/login";
                Assert.True(expected == (reply.Location?.AbsolutePath ?? $"{reply.Status}"), $"{route} as {rank}: {reply}");
            }

            // Even a registered app's origin, with a super-admin's cookie.
            foreach (var mode in route.Method == "GET" ? ["cors"] : new[] { "cors", "navigate" })
            {
                (await Call(Admin, route, bystander, ("Origin", bystander.App.Origin), ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Mode", mode))).Expect(403);
            }
        }

        foreach (var route in Routes.Where(route => route.Method == "GET" && route.Route != "api/admin/export"))
        {
            for (var rank = Needed(route); rank <= Rank.SuperAdmin; rank++)
            {
                (await Call(callers[(int)rank], route, bystander)).Expect(200);
            }
        }

        // Neither a refusal nor a GET changed anything.
        Assert.Equal(before, await NewestEvent());
        await Parallel.ForEachAsync(Routes.Where(route => route.Method != "GET" || route.Route == "api/admin/export"), async (route, _) =>
        {
            for (var rank = Needed(route); rank <= Rank.SuperAdmin; rank++)
            {
                var reply = await Call(callers[(int)rank], route, await NewTarget(approver));
                Assert.True(reply is { Status: < 400, Location: null or { AbsolutePath: not "/login" } }, $"{route} as {rank}: {reply}");
            }
        });
    }

    private static bool Names(string listed, (string Method, string Route) route) => listed == $"{route.Method} {route.Route}" || listed == $"* {route.Route}";

    private static Rank Needed((string, string) route) =>
        ForApprovers.Any(listed => Names(listed, route)) ? Rank.Approver : ForAdmins.Any(listed => Names(listed, route)) ? Rank.Admin : Rank.SuperAdmin;

    // One query and one body that every route accepts.
    private static Task<Reply> Call(UserAgent caller, (string Method, string Route) route, Target target, params (string, string)[] headers)
    {
        var (app, person) = (target.App, target.Person);
        var id = route.Route.Contains("oauth-clients") || route.Route.Contains("apps/") ? app.Id : person.Id;
        var url = $"/{route.Route.Replace("{id}", id).Replace("{userId}", id)}?app={app.Id}&session={target.SessionId}";
        var fields = UserAgent.Fields(new
        {
            name = "Renamed",
            roles = route.Route.StartsWith("api/") ? null : "user",
            status = "active",
            clientId = app.Id,
            email = person.Email,
            addresses = person.Email,
            request = $"{person.Id}/{app.Id}",
            confirmed = 1,
        });
        object? body = route.Method == "GET" ? null
            : route.Route == "api/admin/import" ? new StringContent($"email\n{person.Email}")
            : route.Route.StartsWith("api/") ? fields
            : new FormUrlEncodedContent(fields);
        return caller.Send(route.Method, url, body, headers);
    }

    private async Task<string?> NewestEvent() => (await Admin.Get("/api/admin/audit-logs?limit=1")).Expect(200)["events.0"];

    private async Task<Target> NewTarget(Person approver)
    {
        var (app, person) = (await Service.NewApp(new { access = "approval", approvers = new[] { approver.Email } }), Service.NewPerson());
        await person.SignIn();
        await app.Authorize(person);
        return new Target(app, person, (await Service.Get<Functions.Identity.Users.UserStore>().Get(person.Id)).Sessions[0].Id);
    }

    private sealed record Target(TestApp App, Person Person, string SessionId);
}
