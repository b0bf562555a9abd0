using Sso.StandIns;
using Sso.StandIns.Host;
using Sso.StandIns.Vault;

namespace Sso.Benchmark.Contenders;

/// <summary>The artifact that is deployed. The stand-ins for the Functions host and the vault run in the benchmark's process.</summary>
internal sealed class PublishedService() : Service("Published worker")
{
    private Dictionary<string, string> environment = [];

    public FunctionsHost Host { get; private set; } = null!;
    public VaultStandIn Vault { get; private set; } = null!;

    public async Task Relaunch()
    {
        await Host.Launch(await PublishedApp.SsoFunctions(), environment);
        Process = Host.Process;
    }

    protected override async Task Launch(Dictionary<string, string> settings)
    {
        (Vault, Host) = (Own(await VaultStandIn.Start()), Own(await FunctionsHost.Listen()));
        Address = Host.Address;
        environment = new(settings.Concat(Vault.Environment))
        {
            ["Sso__Issuer"] = Address.ToString(),
            ["Sso__Network__ClientIpHeader"] = "CLIENT-IP",
        };
        await Relaunch();
    }
}
