using System.Net.Sockets;
using Sso.Local.Machine;

namespace Sso.Tests.Clients;

/// <summary>Starts each sample when it is first needed, by the command in samples/README.md.</summary>
public sealed class RunningSamples : ServiceFixture
{
    private static readonly string Folder = Path.Combine(TestRun.Repository, "samples");
    private readonly Dictionary<string, (ChildProcess Process, int[] Ports)> running = [];

    // With the limits that someone who tries all the samples would meet, except that this whole cast signs in from one IP.
    protected override ServiceOptions Options => new()
    {
        RealClock = true,
        Settings = new() { ["Sso__RateLimits__Enabled"] = "true", ["Sso__RateLimits__SignIn"] = "1000" },
    };

    /// <summary>The addresses of the sample's apps.</summary>
    public async Task<string[]> Start(string name, int apps = 1)
    {
        if (!running.ContainsKey(name))
        {
            await NodeJs.InstallPackages(Folder);
            int[] ports = [.. Enumerable.Range(0, apps).Select(_ => FreePort.Next())];
            var settings = new Dictionary<string, string?> { ["SSO_ISSUER"] = Service.Issuer, ["PORT"] = string.Join(',', ports), ["CLIENT_ID"] = null };
            running[name] = (new ChildProcess("node", ["samples/run.js", name], environment: settings), ports);
        }

        var (process, listening) = running[name];
        await process.WaitFor("Approve users");
        try
        {
            await Task.WhenAll(listening.Select(port => TestRun.Eventually(() => Accepts(port), $"the sample {name}")));
        }
        catch (TimeoutException)
        {
            Assert.Fail($"The sample {name} did not start:\n{process.Output}");
        }

        return [.. listening.Select(port => $"http://localhost:{port}")];
    }

    /// <summary>The app that a sample registered for itself.</summary>
    public async Task<TestApp> App(string name)
    {
        var clients = (await Service.Admin.Get("/api/admin/oauth-clients")).Expect(200).Json["clients"]!.AsArray();
        var client = Assert.Single(clients, client => (string?)client!["name"] == name)!;
        return new TestApp(Service, (string)client["client_id"]!, null, $"{client["homepage_uri"]}/", name);
    }

    public override async ValueTask DisposeAsync()
    {
        foreach (var (name, (process, ports)) in running)
        {
            await process.DisposeAsync();
            foreach (var built in ports.Select(port => Path.Combine(Folder, "dist", $"{name}-{port}")).Where(Directory.Exists))
            {
                Directory.Delete(built, recursive: true);
            }
        }

        await base.DisposeAsync();
    }

    private static async Task<bool> Accepts(int port)
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(System.Net.IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
