using Sso.Local.Machine;

namespace Sso.Tests.Support;

/// <summary>Runs the scripts of tests/node, installing their packages first.</summary>
public static class Node
{
    private static readonly Lazy<Task> Installed = new(() => NodeJs.InstallPackages(Folder));

    public static string Folder => Path.Combine(TestRun.Repository, "tests", "node");

    /// <summary>For scripts that need the packages but are started in some other way.</summary>
    public static Task Install() => Installed.Value;

    /// <summary>Runs a script to its end, which must be a success, and gives its standard output.</summary>
    public static async Task<string> Run(string script, string[]? arguments = null, Dictionary<string, string?>? environment = null)
    {
        await Install();
        return await ChildProcess.Run("node", [script, .. arguments ?? []], Folder, environment);
    }

    /// <summary>Starts a script that keeps running, such as a server.</summary>
    public static async Task<ChildProcess> Start(string script, string[]? arguments = null, Dictionary<string, string?>? environment = null)
    {
        await Install();
        return new ChildProcess("node", [script, .. arguments ?? []], Folder, environment);
    }
}
