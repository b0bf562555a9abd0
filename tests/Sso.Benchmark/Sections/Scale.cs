using Microsoft.Extensions.DependencyInjection;
using Sso.Benchmark.Contenders;
using Sso.Functions.Identity;
using Sso.Functions.Identity.Access;
using Sso.Functions.Identity.Users;
using Sso.Functions.Platform.Storage;
using Sso.Local;
using Sso.StandIns;

namespace Sso.Benchmark.Sections;

/// <summary>Calls and rows read per request as the number of users grows.</summary>
internal static class Scale
{
    private const string Scan = "a table scan";
    private static readonly int[] Sizes = [10_000, 100_000];

    public static async Task Run()
    {
        await using var service = new LocalService();
        await StartOnKeyedRows(service);
        string[] pages =
        [
            "/api/admin/public-users", "/api/admin/public-users?q=member1", "/api/admin/access-requests",
            "/console", "/console/users", "/console/users?q=member1", $"/console/apps/{service.ClientId}/people",
        ];
        // Only a seeded member's address ends so.
        var lists = pages.Select(page => new Work(page.Replace(service.ClientId, "{id}"), _ => service.Admin.Get(page, expectedText: "00@example.com")));
        Work[] works = [Work.SignOn, Work.Refresh, Work.UserInfo, Work.Password, .. lists];
        var cells = works.Select(work => new List<string> { work.Name }).ToArray();
        foreach (var (from, to) in Sizes.Prepend(0).Zip(Sizes))
        {
            Console.Error.WriteLine($"Storing {to:N0} users...");
            await Seed(service, from, to);
            foreach (var (work, row) in works.Zip(cells))
            {
                // The list of apps is read every five seconds whatever the request, so it is left out.
                var calls = (await Calls.Count(service, work.Do)).Storage.Where(call => !call.Target.Contains("/apps(", StringComparison.Ordinal)).ToList();
                row.Add(calls.Any(call => call.IsScan) ? Scan : $"{calls.Count} / {calls.Sum(call => call.RowsRead)}");
            }
        }

        Report.Table("Storage calls / rows read", ["Request", .. Sizes.Select(size => $"{size:N0} users")]);
        Array.ForEach(cells, row => Report.Row([.. row]));
        if (cells.FirstOrDefault(row => row.Contains(Scan) || row.Skip(1).Distinct().Count() > 1) is { } growing)
        {
            throw new InvalidOperationException($"{growing[0]} costs more with more users.");
        }
    }

    private static async Task StartOnKeyedRows(Service service)
    {
        var before = Environment.GetEnvironmentVariable("NODE_OPTIONS");
        var preload = Path.Combine(PublishedApp.RepositoryRoot, "tests", "node", "azurite-keyed-rows.cjs");
        Environment.SetEnvironmentVariable("NODE_OPTIONS", $"{before} --require \"{preload}\"");
        await service.Start(withRelay: true);
        Environment.SetEnvironmentVariable("NODE_OPTIONS", before);
    }

    // Writes the rows that sign-ups would, but a hundred at a time: Azurite takes a batch across partitions.
    private static async Task Seed(Service service, int from, int to)
    {
        var settings = LocalSettings.Complete([new("Sso__Storage__TimeoutMilliseconds", "60000")], "http://localhost", service.DirectConnectionString);
        var storage = new StorageClients(settings, new ServiceCollection().BuildServiceProvider());
        var users = new Table<User>(storage, UserStore.TableName, StoredJson.Default.User);
        var lookups = new Table<Lookup>(storage, "lookups", StoredJson.Default.Lookup);
        var listings = new Table<Listing>(storage, UserLists.TableName, StoredJson.Default.Listing);
        await Parallel.ForEachAsync(Enumerable.Range(from, to - from).Chunk(100), async (numbers, _) =>
        {
            var members = numbers.Select(number => Member(number, service.ClientId)).ToList();
            await users.Put([.. members.Select(user => (UserStore.KeyOf(user.Id), user))]);
            await lookups.Put([.. members.Select(user => (RowKey.Alone(Lookup.KeyOf(user.Email!)), new Lookup { UserId = user.Id }))]);
            foreach (var rows in members.SelectMany(Listing.Of).Chunk(100))
            {
                await listings.Put([.. rows.Select(row => (row.Key, row.Value))]);
            }
        });
    }

    private static User Member(int number, string clientId)
    {
        var user = new User { Id = Guid.NewGuid().ToString(), Email = $"member{number}@example.com", EmailVerified = true, Name = $"member{number}" };
        user.SetAccess(clientId, number % 100 == 0 ? PermissionStatus.Pending : PermissionStatus.Approved, "benchmark", DateTimeOffset.UtcNow).Role = "user";
        return user;
    }
}
