using Sso.Local.Machine;
using Sso.StandIns;

namespace Sso.Benchmark.Contenders;

internal sealed class Peer(bool inMemory = false) : Contender(inMemory ? "oidc-provider, in memory" : "oidc-provider")
{
    public override (string, string, string) Paths => ("/auth", "/token", "/me");

    protected override async Task Launch(string connectionString)
    {
        (ClientId, ClientSecret) = ("app", "secret");
        var folder = Path.Combine(PublishedApp.RepositoryRoot, "tests", "node");
        await NodeJs.InstallPackages(folder);
        string[] arguments = ["benchmark-peer.js", $"{ChoosePort()}", .. inMemory ? [] : new[] { connectionString }];
        await Run("node", folder, arguments, new Dictionary<string, string> { ["NODE_ENV"] = "production" });
    }
}
