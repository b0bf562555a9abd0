using Sso.Local;
using Sso.Local.Azurite;
using Sso.Local.Machine;
using Sso.StandIns;

[assembly: AssemblyFixture(typeof(TestRun))]
// Tests often wait for another process, so one for each core would leave cores idle.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace Sso.Tests.Support;

/// <summary>What all tests share. Each part starts when it is first needed.</summary>
public sealed class TestRun : IAsyncDisposable
{
    /// <summary>How long to wait for anything. Generous, since only a failing test waits it out.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private const int Accounts = 1000;

    private static readonly string Scratch = Directory.CreateTempSubdirectory("sso-tests-").FullName;
    private static readonly Lazy<Task<AzuriteServer>> Azurite =
        new(() => AzuriteServer.Start(null, Enumerable.Range(1, Accounts).Select(AccountName)));
    private static readonly Lazy<Task<FileKeyRing>> SharedKey = new(() => FileKeyRing.Open(NewFolder()));
    private static int accountsUsed;

    public static string Repository => PublishedApp.RepositoryRoot;
    public static bool IsCi => Environment.GetEnvironmentVariable("CI") is "true" or "1";
    public static bool LongTests => Environment.GetEnvironmentVariable("SSO_LONG_TESTS") is "true" or "1";
    public static Task<FileKeyRing> Key => SharedKey.Value;

    /// <summary>The connection string of an empty storage account.</summary>
    public static async Task<string> NewStorage() => Interlocked.Increment(ref accountsUsed) is var number and <= Accounts
        ? (await Azurite.Value).ConnectionString(AccountName(number))
        : throw new InvalidOperationException($"All {Accounts} storage accounts are used.");

    /// <summary>An empty folder that is deleted after the run.</summary>
    public static string NewFolder() => Directory.CreateDirectory(Path.Combine(Scratch, Guid.NewGuid().ToString("N")[..12])).FullName;

    public static void RequireLongTests() => Assert.SkipUnless(LongTests, "This takes long. Set SSO_LONG_TESTS=true to run it.");

    /// <summary>The path of the first of these programs that is on the PATH. With none, the test is skipped; in CI it fails.</summary>
    public static string RequireTool(params string[] names) =>
        names.Select(NodeJs.Find).FirstOrDefault(path => path is not null) ?? throw Missing($"{names[0]} is not on the PATH.");

    /// <summary>Skips the test for want of a tool; in CI, fails it.</summary>
    public static Exception Missing(string reason) =>
        IsCi ? Xunit.Sdk.FailException.ForFailure($"{reason} In CI no test may be skipped for that.") : Xunit.Sdk.SkipException.ForSkip(
            reason);

    /// <summary>Waits for something that happens in the background.</summary>
    public static async Task<T> Eventually<T>(Func<Task<T?>> find, string what) where T : class
    {
        for (var waited = System.Diagnostics.Stopwatch.StartNew(); waited.Elapsed < Patience; await Task.Delay(25))
        {
            if (await find() is { } found)
            {
                return found;
            }
        }

        throw new TimeoutException($"Waited in vain for {what}.");
    }

    public static Task Eventually(Func<Task<bool>> holds, string what) => Eventually(async () => await holds() ? what : null, what);

    public static Task Eventually(Func<bool> holds, string what) => Eventually(() => Task.FromResult(holds()), what);

    public async ValueTask DisposeAsync()
    {
        await Chromium.Close();
        if (Azurite is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await Azurite.Value).DisposeAsync();
        }

        Directory.Delete(Scratch, recursive: true);
    }

    private static string AccountName(int number) => $"test{number}";
}
