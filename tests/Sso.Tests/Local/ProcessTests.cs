using Sso.Local;
using Sso.Local.Machine;

namespace Sso.Tests.Local;

public sealed class ProcessTests
{
    private readonly string folder = TestRun.NewFolder();

    [Fact]
    public async Task Data_outlives_Ctrl_C_and_SIGTERM()
    {
        // In a process group of its own, so that all of it can be signalled as a terminal would.
        var setsid = TestRun.RequireTool("setsid");
        string[] command = ["env", "--default-signal=INT", LocalProcess.Dotnet, LocalProcess.Assembly, "--port", $"{FreePort.Next()}"];
        List<(TestApp App, Tokens Tokens, Person Person)> earlier = [];
        HashSet<string> demoOrigins = [];

        foreach (var signal in new[] { "-s INT -- -", "-s TERM ", null })
        {
            await using var local = new ChildProcess(setsid, command, folder);
            var site = await local.Announced();
            demoOrigins.Add(await local.WaitFor(@"Demo Wiki +(\S+)"));
            foreach (var (app, tokens, person) in earlier)
            {
                Assert.True(await person.IsSignedIn());
                Assert.True(await app.IsActive(tokens.AccessToken));
            }

            if (signal is not null)
            {
                var (wiki, ann) = (await site.NewApp(), site.NewPerson("ann"));
                earlier.Add((wiki, await wiki.SignIn(ann), ann));
                await ChildProcess.Run("sh", ["-c", $"kill {signal}{local.Id}"]);
                Assert.Equal(0, await local.Exit());
                Assert.EndsWith("Press Ctrl-C to stop.\n", local.Output);
            }
        }

        Assert.Single(demoOrigins);
    }

    [Fact]
    public async Task A_second_process_is_refused_the_same_Azurite_folder_but_can_join_as_an_instance()
    {
        await File.WriteAllTextAsync(Path.Combine(folder, "local.settings.json"), """{"Values": {"Sso__AdminEmails": "boss@example.com"}}""");
        await using var first = LocalProcess.Start(folder, ["--port=0"]);
        var one = await first.Announced();
        Assert.Contains("Another Azurite is using", await Refusal(["--port", "0"]));

        var storage = await File.ReadAllTextAsync(Path.Combine(folder, ".data", "storage", "connection-string"));
        await using var second =
            LocalProcess.Start(folder, ["--port", "0"], new() { ["Sso__Storage__ConnectionString"] = storage, ["Sso__Issuer"] = one.Issuer });
        var two = await second.Announced();

        var boss = one.NewAgent();
        await boss.Get(await second.WaitFor(@"Admin sign-in +(\S+)"));
        Assert.Equal("boss@example.com", (await boss.At(two).Get("/api/public/session"))["user.email"]);
        Assert.Equal((await boss.Get("/.well-known/jwks.json")).Text, (await boss.At(two).Get("/.well-known/jwks.json")).Text);
        Assert.Equal(await first.WaitFor(@"Demo Wiki +(\S+)"), await second.WaitFor(@"Demo Wiki +(\S+)"));
    }

    [Fact]
    public async Task A_taken_port_is_named()
    {
        using var taken = LoopbackPort.TakeAny();

        Assert.StartsWith($"Port {taken.Number} is already in use", await Refusal(["--port", $"{taken.Number}"]));
    }

    [Fact]
    public async Task Without_Node_it_says_what_to_install() =>
        Assert.Contains("Install Node.js", await Refusal(["--port", "0"], new() { ["PATH"] = folder }));

    [Fact]
    public async Task A_bad_setting_is_named() =>
        Assert.StartsWith("Sso__SignUp__Enabled must be", await Refusal(["--port", "0"], new() { ["Sso__SignUp__Enabled"] = "perhaps" }));

    [Theory]
    [InlineData("--port many", "--port needs a number")]
    [InlineData("--data", "--data needs a folder")]
    [InlineData("--prot 1", "--prot is not an option")]
    public async Task A_bad_option_is_named(string arguments, string message) =>
        Assert.StartsWith(message, await Refusal(arguments.Split(' ')));

    [Fact]
    public async Task Instances_that_start_together_agree_on_one_key_that_only_its_owner_can_read()
    {
        var rings =
            await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(async () => await (await FileKeyRing.Open(folder)).Current())));

        Assert.Single(rings.DistinctBy(keys => keys.SigningKeyId));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Path.Combine(folder, "signing-key.pem")));
        }
    }

    private async Task<string> Refusal(string[] arguments, Dictionary<string, string?>? environment = null)
    {
        await using var local = LocalProcess.Start(folder, arguments, environment);
        Assert.Equal(1, await local.Exit());
        return Assert.Single(local.Output.Trim().Split('\n'));
    }
}
