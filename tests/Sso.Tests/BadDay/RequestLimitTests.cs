using Sso.Functions.Identity.Passwords;
using Sso.Functions.Platform.Settings;

namespace Sso.Tests.BadDay;

public class RequestLimitTests : IAsyncLifetime
{
    private TestService service = null!;

    public async ValueTask InitializeAsync() =>
        service = await TestService.Start(
            ("Sso__RateLimits__Enabled", "true"), ("Sso__Network__ClientIpHeader", "CLIENT-IP"), ("Sso__RateLimits__Health", "3"));

    public ValueTask DisposeAsync() => service.DisposeAsync();

    [Fact]
    public async Task Each_endpoint_tells_its_limit_by_IP_and_once_proven()
    {
        await using var usual = await TestService.Start(("Sso__RateLimits__Enabled", "true"));
        var (wiki, spa) = (await usual.NewApp(), await usual.NewApp(new { token_endpoint_auth_method = "none" }));
        var robot = await usual.NewApp(new { grant_types = new[] { "client_credentials" }, allowed_scopes = new[] { "sso:admin" } });
        var (ann, nobody, impostor) = (usual.NewPerson(), usual.NewAgent(), wiki with { Secret = "wrong" });
        var (tokens, spaTokens) = (await wiki.SignIn(ann), await spa.SignIn(ann));
        var machineToken = (await robot.Call("token", new { grant_type = "client_credentials", scope = "sso:admin" }))["access_token"]!;

        (int Limit, Reply Reply)[] seen =
        [
            (120, await nobody.Get(wiki.AuthorizeUrl())),
            (30, await impostor.Refresh(tokens)), (6000, await wiki.Refresh("unknown")), (30, await spa.Refresh(spaTokens)),
            (30, await impostor.Revoke("unknown")), (6000, await wiki.Revoke("unknown")),
            (600, await wiki.UserInfo("unknown")), (600, await wiki.UserInfo(tokens)),
            (300, await impostor.Introspect("unknown")), (6000, await wiki.Introspect("unknown")),
            (600, await nobody.Get("/verify")), (60, await nobody.Get("/verify", TestApp.Bearer(tokens.AccessToken))), (1200, await ann.Session()),
            (1000, await nobody.Get("/healthz")),
            (30, await nobody.Post("/api/public/login")),
            (30, await nobody.Get("/api/admin/users")), (30, await usual.Admin.Get("/api/admin/users")),
            (600, await nobody.Get("/api/admin/users", TestApp.Bearer(machineToken))),
        ];

        Assert.Equal(seen.Select(each => $"{each.Limit}"), seen.Select(each => each.Reply.Header("X-RateLimit-Limit")));
        Assert.All(seen, each => Assert.InRange(int.Parse(each.Reply.Header("X-RateLimit-Remaining")!), 0, each.Limit - 1));
        Assert.All(seen, each => Assert.Equal($"{usual.Clock.GetUtcNow().ToUnixTimeSeconds() + 60}", each.Reply.Header("X-RateLimit-Reset")));
    }

    [Fact]
    public async Task One_app_failing_all_minute_does_not_stop_another_on_its_IP()
    {
        var (broken, wiki, spa) =
            (await service.NewApp() with { Secret = "stale" }, await service.NewApp(), await service.NewApp(new { token_endpoint_auth_method = "none" }));
        await Repeat(30, () => broken.Refresh("x"), 401);

        var refused = (await broken.Refresh("x")).Expect(429);
        var alias = (await service.NewAgent().PostForm("/oauth/token", new { grant_type = "refresh_token" })).Expect(429);

        Assert.Equal(
            ("rate_limit_exceeded", refused.Header("Retry-After"), "0"), (refused["error"], refused["retry_after"], refused.Header("X-RateLimit-Remaining")));
        Assert.NotNull(refused["error_description"]);
        Assert.Equal(("false", "RATE_LIMIT_EXCEEDED", alias.Header("Retry-After")), (alias["success"], alias["error.code"], alias["error.retry_after"]));
        await wiki.SignIn(service.NewPerson());
        await spa.SignIn(service.NewPerson());
        service.Clock.Advance(TimeSpan.FromSeconds(int.Parse(refused["retry_after"]!)));
        (await broken.Refresh("x")).Expect(401);
    }

    [Fact]
    public async Task A_limited_refresh_does_not_spend_its_token()
    {
        var spa = await service.NewApp(new { token_endpoint_auth_method = "none" });
        var tokens = await spa.SignIn(service.NewPerson());
        await Repeat(29, async () => (tokens = new Tokens(await spa.Refresh(tokens))).Reply, 200);

        (await spa.Refresh(tokens)).Expect(429);

        service.Clock.Advance(TimeSpan.FromMinutes(1));
        (await spa.Refresh(tokens)).Expect(200);
    }

    [Fact]
    public async Task IPv6_callers_count_by_their_64()
    {
        await Repeat(3, () => Health($"[2001:db8:0:1::{Random.Shared.Next(9999)}]:443"), 200);

        (await Health("[2001:db8:0:1:ffff::1]:443")).ExpectError(429, "RATE_LIMIT_EXCEEDED");
        (await Health("[2001:db8:0:2::1]:443")).Expect(200);
    }

    [Fact]
    public async Task No_caller_chooses_its_IP_by_a_header()
    {
        await using var direct = await TestService.Start(("Sso__RateLimits__Enabled", "true"), ("Sso__RateLimits__Health", "3"));
        string[] headers = ["CLIENT-IP", "X-Forwarded-For", "X-Real-IP", "X-Azure-SocketIP", "X-Azure-ClientIP"];
        Task<Reply> Spoof() => direct.NewAgent().Get("/healthz", [.. headers.Select(name => (name, $"192.0.2.{Random.Shared.Next(255)}"))]);

        await Repeat(3, Spoof, 200);
        (await Spoof()).Expect(429);

        await Repeat(3, () => Health($"192.0.2.{Random.Shared.Next(255)}, 198.51.100.7:1234"), 200);
        (await Health("198.51.100.7:999")).Expect(429);
    }

    [Fact]
    public async Task Front_Door_is_believed_only_with_its_id()
    {
        var id = Guid.NewGuid().ToString();
        await using var fronted = await TestService.Start(("Sso__RateLimits__Enabled", "true"), ("Sso__Network__FrontDoorId", id));
        async Task<string?> Remaining(string ip, string claimedId) =>
            (await fronted.NewAgent().Get("/healthz", ("X-Azure-SocketIP", ip), ("X-Azure-FDID", claimedId))).Header("X-RateLimit-Remaining");

        Assert.Equal(("999", "999"), (await Remaining("192.0.2.1", id), await Remaining("192.0.2.2", id)));
        Assert.Equal(("999", "998"), (await Remaining("192.0.2.3", "other"), await Remaining("192.0.2.4", "other")));
    }

    [Fact]
    public async Task Mails_and_registrations_are_counted_across_instances()
    {
        await using var second = await service.StartSecondInstance();
        var calls = 0;
        Task<Reply> Ask(string path, string email, string ip) =>
            (calls++ % 2 == 0 ? service : second).NewAgent().Post($"/api/public/{path}", new { email, password = Person.GoodPassword }, ("CLIENT-IP", ip));

        await Repeat(5, () => Ask("register", service.NewPerson().Email, "192.0.2.1"), 201);
        (await Ask("register", service.NewPerson().Email, "192.0.2.1")).Expect(429);

        await Repeat(5, () => Ask("request-magic-link", "ann@example.com", "192.0.2.2"), 200);
        Assert.Equal("900", (await Ask("forgot-password", "ann@example.com", "192.0.2.2")).Expect(429).Header("Retry-After"));
        await Repeat(45, () => Ask("request-magic-link", "ann@example.com", $"198.51.100.{calls}"), 200);
        Assert.Equal("3600", (await Ask("request-magic-link", "ann@example.com", "192.0.2.3")).Expect(429).Header("Retry-After"));
        Assert.Equal(50, (await service.MailTo("ann@example.com")).Count);
    }

    [Fact]
    public void A_flood_of_keys_neither_grows_the_counters_nor_resets_anyone()
    {
        var (counters, now) = (new Functions.Web.MinuteCounters(capacity: 100), DateTimeOffset.UtcNow);
        counters.Add(Limit.Token, "regular", now);

        for (var key = 0; key < 100_000; key++)
        {
            counters.Add(Limit.Token, $"flood {key}", now);
        }

        Assert.InRange(counters.Keys, 100, 100 + 1024);
        Assert.Equal(2, counters.Add(Limit.Token, "regular", now).Count);
    }

    [Fact]
    public async Task Password_hashing_sheds_a_crowd_with_a_503()
    {
        await using var unlimited = await TestService.Start();
        Task<Reply> Register() => unlimited.NewAgent().Post("/api/public/register", new { email = "ann@example.com", password = Person.GoodPassword });
        (await Register()).Expect(201);
        var hasher = unlimited.Get<PasswordHasher>();

        // Two slow hashes take the cores, and quick ones fill the line behind them.
        var crowd = Enumerable.Range(0, 40).Select(place => hasher.Verify("guess", $"$2b${(place < 2 ? 14 : 4):D2}${new string('.', 53)}")).ToList();
        var shed = await Register();

        shed.ExpectError(503, "temporarily_unavailable");
        await ((Task)Task.WhenAll(crowd)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        (await Register()).Expect(201);
    }

    [Fact]
    public async Task Guessing_an_imported_secret_stops_at_the_limit()
    {
        var imported = new { client_id = "old-app", name = "Old", client_secret = BCrypt.Net.BCrypt.HashPassword("right", 4) };
        Assert.Equal("1", (await service.Admin.Post("/api/admin/import", imported))["created"]);
        var old = new TestApp(service, "old-app", "right", "");

        await Repeat(30, () => (old with { Secret = "wrong" }).Refresh("x"), 401);

        (await old.Refresh("x")).Expect(429);
        service.Clock.Advance(TimeSpan.FromMinutes(1));
        (await old.Refresh("x")).ExpectError(400, "invalid_grant");
    }

    [Fact]
    public async Task An_outage_never_turns_into_a_429()
    {
        await using var relay = await StandIns.Storage.StorageRelay.Start(service.ConnectionString);
        await using var cutOff = await TestService.Start(
            ("Sso__Storage__ConnectionString", relay.ConnectionString), ("Sso__RateLimits__Enabled", "true"), ("Sso__RateLimits__Token", "2"));
        var wiki = await service.NewApp();
        relay.Fault = _ => StandIns.Storage.StorageFault.Refusal;

        await Repeat(4, () => wiki.At(cutOff).Refresh("x"), 503);
    }

    private static async Task Repeat(int times, Func<Task<Reply>> request, int status)
    {
        for (var sent = 0; sent < times; sent++)
        {
            (await request()).Expect(status);
        }
    }

    private Task<Reply> Health(string ip) => service.NewAgent().Get("/healthz", ("CLIENT-IP", ip));
}
