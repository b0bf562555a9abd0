namespace Sso.Tests.Local;

public sealed class ToolTests
{
    private static readonly TimeSpan BuildTime = TimeSpan.FromMinutes(15);

    [Fact]
    public async Task The_tool_packed_from_a_clone_installs_and_signs_a_user_in_with_the_clone_gone()
    {
        TestRun.RequireLongTests();
        var (clone, feed, tools, project) = (TestRun.NewFolder(), TestRun.NewFolder(), TestRun.NewFolder(), TestRun.NewFolder());
        await ChildProcess.Run(TestRun.RequireTool("git"), ["clone", "--quiet", new Uri(TestRun.Repository).AbsoluteUri, clone]);
        await ChildProcess.Run(
            LocalProcess.Dotnet, ["pack", "src/Sso.Local", "--output", feed, "--disable-build-servers"], clone, patience: BuildTime);
        Directory.Move(clone, clone + "-gone");
        await ChildProcess.Run(
            LocalProcess.Dotnet, ["tool", "install", "Sso.Local", "--source", feed, "--tool-path", tools], project, patience: BuildTime);

        await using var local = new ChildProcess(Path.Combine(tools, "sso-local"), ["--port", "0"], project);
        var site = await local.Announced(BuildTime);
        var ann = site.NewPerson("ann");
        await ann.Register();

        Assert.Contains($"signed in as {ann.Email}", (await ann.Open(await local.WaitFor(@"Demo Wiki +(\S+)"))).Words);
    }
}
