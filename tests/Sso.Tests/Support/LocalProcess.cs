using Sso.Local;

namespace Sso.Tests.Support;

/// <summary>Sso.Local as a process of its own.</summary>
public static class LocalProcess
{
    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? TestRun.RequireTool("dotnet");
    public static string Assembly => typeof(LocalHost).Assembly.Location;

    public static ChildProcess Start(string folder, string[] arguments, Dictionary<string, string?>? environment = null) =>
        new(Dotnet, [Assembly, .. arguments], folder, environment);

    /// <summary>Waits for the start-up banner, and gives the service that it announces.</summary>
    public static async Task<Site> Announced(this ChildProcess local, TimeSpan? patience = null)
    {
        await local.WaitFor("Ctrl-C", patience);
        var issuer = await local.WaitFor(@"Issuer +(\S+)");
        return new Site(issuer, local.Output.Contains("Listening on") ? await local.WaitFor(@"Listening on +(\S+)") : issuer);
    }
}
