using System.Net;
using System.Text.Json;
using Azure.Data.Tables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Sso.Functions.Platform.Keys;

namespace Sso.Tests.Storage;

/// <summary>Data stored by a release must open in every later one. A recording is made once per format, and never changed.</summary>
public class StorageFormatTests
{
    private static readonly string Recording = Path.Combine(TestRun.Repository, "tests", "Sso.Tests", "Storage", "format-1.json");

    [Fact]
    public async Task Rows_of_format_1_still_work()
    {
        var recorded = JsonSerializer.Deserialize<Recorded>(await File.ReadAllTextAsync(Recording))!;
        await using var service = await Start(recorded.Time);
        await Load(service, recorded.Rows);
        var facts = recorded.Facts;
        var wiki = new TestApp(service, facts["clientId"], facts["clientSecret"], "https://wiki1.example/callback") { Verifier = facts["verifier"] };
        var (ann, laptop) = (Returning("ann", "sso_session"), new Person(service, "ann@example.com"));

        Assert.Equal((facts["annId"], "Ann Lee"), ((await ann.Session())["user.id"], (await ann.Session())["user.name"]));
        Assert.Equal("admin", new Tokens(await wiki.Refresh(facts["refreshToken"])).IdClaim("role"));
        Assert.Equal("some-nonce", new Tokens(await wiki.Exchange(facts["code"])).IdClaim("nonce"));
        Assert.Equal("invalid_grant", (await wiki.Refresh(facts["loggedOutToken"])).Error);
        foreach (var code in new[] { new Phone(facts["totpSecret"], service.Get<TimeProvider>()).NextCode(), facts["recoveryCode"] })
        {
            Assert.Equal("true", (await laptop.LogIn())["requiresTotp"]);
            (await laptop.EnterCode(code)).Expect(200);
        }

        (await Returning("dan", "sso_browser").EnterPin(facts["pin"])).Expect(200);
        (await wiki.Visit(new Person(service, "deleted@example.com"))).Expect(403);
        Assert.Equal("bob@example.com", (await service.Admin.Get("/api/admin/access-requests"))["requests.0.email"]);
        Assert.Equal("passkey", (await service.Admin.Get("/api/admin/public-users?q=ann l"))["users.0.loginMethods.2"]);
        Assert.Equal(facts["annId"], (await service.Admin.Get("/api/admin/audit-logs?action=access_approved"))["events.0.userId"]);

        Person Returning(string name, string cookie)
        {
            var person = new Person(service, $"{name}@example.com");
            person.Cookies.Add(new Uri(service.Issuer), new Cookie(cookie, facts[cookie]));
            return person;
        }
    }

    [Fact(Explicit = true)]
    public async Task Record_the_current_format()
    {
        Assert.False(File.Exists(Recording), "A released format's recording is never replaced. Give the new format a file of its own.");
        await using var service = await Start(DateTimeOffset.UtcNow);
        var (admin, wiki) = (service.Admin, await service.NewApp(new { access = "approval" }));
        var (ann, dan, deleted) = (new Person(service, "ann@example.com"), new Person(service, "dan@example.com"), new Person(service, "deleted@example.com"));
        await ann.Register();
        await admin.Approve(ann, wiki, "admin");
        var elsewhere = ann.OnAnotherDevice();
        var loggedOut = await wiki.SignIn(elsewhere);
        await elsewhere.SignOut();
        var phone = await Phone.Enrol(ann);
        await VirtualKey.Enrol(ann);
        await wiki.Visit(new Person(service, "bob@example.com"));
        await deleted.SignIn();
        await admin.Revoke(deleted, wiki);
        (await admin.Delete($"/api/admin/public-users/{deleted.Id}")).Expect(200);
        Dictionary<string, string> facts = new()
        {
            ["clientId"] = wiki.Id,
            ["clientSecret"] = wiki.Secret!,
            ["verifier"] = wiki.Verifier,
            ["annId"] = ann.Id,
            ["sso_session"] = ann.Cookie("sso_session")!,
            ["refreshToken"] = new Tokens(await wiki.Refresh(await wiki.SignIn(ann))).RefreshToken,
            ["loggedOutToken"] = loggedOut.RefreshToken,
            ["code"] = await wiki.GetCode(ann),
            ["totpSecret"] = phone.Secret,
            ["recoveryCode"] = phone.RecoveryCodes[0],
            ["pin"] = (await dan.AskForMail()).Pin,
            ["sso_browser"] = dan.Cookie("sso_browser")!,
        };

        var recorded = new Recorded(service.Get<TimeProvider>().GetUtcNow(), facts, await Dump(service));
        var lines = JsonSerializer.Serialize(
            recorded, new JsonSerializerOptions { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        await File.WriteAllTextAsync(Recording, lines.Replace("{\"Table\"", "\n{\"Table\"") + "\n");
    }

    private static async Task<TestService> Start(DateTimeOffset time)
    {
        var keys = new KeysThatWrapNothing(await TestRun.Key);
        return await TestService.Start(new ServiceOptions
        {
            RealClock = true,
            Services = services => services.AddSingleton<TimeProvider>(new FakeTimeProvider(time)).AddSingleton<IKeyRing>(keys),
        });
    }

    private static async Task<List<Row>> Dump(TestService service)
    {
        var tables = new TableServiceClient(service.ConnectionString);
        return await tables.QueryAsync().SelectMany(table => tables.GetTableClient(table.Name).QueryAsync<TableEntity>().Select(row =>
            new Row(
                table.Name, row.PartitionKey, row.RowKey,
                row.GetInt32("Version"), row.GetString("Attempts"), row.GetDateTimeOffset("SweepAt"), row.GetString("Json0")))).ToListAsync();
    }

    private static async Task Load(TestService service, List<Row> rows)
    {
        foreach (var table in rows.GroupBy(row => row.Table))
        {
            var client = new TableClient(service.ConnectionString, table.Key);
            await client.CreateIfNotExistsAsync();
            await Task.WhenAll(table.Select(row => client.AddEntityAsync(new TableEntity(row.PartitionKey, row.RowKey)
            {
                ["Version"] = row.Version,
                ["Attempts"] = row.Attempts,
                ["SweepAt"] = row.SweepAt,
                ["Json0"] = row.Json0,
            })));
        }
    }

    private sealed record Row(string Table, string PartitionKey, string RowKey, int? Version, string Attempts, DateTimeOffset? SweepAt, string Json0);

    private sealed record Recorded(DateTimeOffset Time, Dictionary<string, string> Facts, List<Row> Rows);

    // So that the recording can hold an authenticator without the repository holding a private key.
    private sealed class KeysThatWrapNothing(IKeyRing signer) : IKeyRing
    {
        public ValueTask<KeySet> Current() => signer.Current();

        public Task<byte[]> Sign(string keyId, byte[] digest) => signer.Sign(keyId, digest);

        public Task<WrappedKey> Wrap(byte[] dataKey) => Task.FromResult(new WrappedKey("none", [.. dataKey]));

        public Task<byte[]?> Unwrap(WrappedKey wrapped) => Task.FromResult<byte[]?>([.. wrapped.Value]);
    }
}
