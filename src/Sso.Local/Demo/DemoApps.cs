using System.Text.Json;
using System.Text.Json.Nodes;
using Sso.Functions.Identity.Apps;

namespace Sso.Local.Demo;

/// <summary>Registers and serves the two demo apps. Of instances that share a data folder, the first serves them for all.</summary>
public sealed class DemoApps : IAsyncDisposable
{
    private readonly List<WebApplication> sites = [];
    private readonly List<IDisposable> held = [];

    private DemoApps()
    {
    }

    public DemoApp Open { get; private set; } = new("cli_demo_wiki", "Demo Wiki", NeedsApproval: false, "#0f766e");
    public DemoApp Guarded { get; private set; } = new("cli_demo_payroll", "Demo Payroll", NeedsApproval: true, "#9a3412");

    /// <param name="service">Where this instance of the service listens.</param>
    public static async Task<DemoApps> Start(IServiceProvider services, Uri service, string dataFolder)
    {
        var (demos, folder) = (new DemoApps(), SharedFiles.CreateFolder(Path.Combine(dataFolder, "demo")));
        var originsFile = Path.Combine(folder, "origins.json");
        using var turn = await SharedFiles.Lock(Path.Combine(folder, "starting.lock"));
        if (SharedFiles.TryLock(Path.Combine(folder, "serving.lock")) is not { } serving)
        {
            demos.MoveTo(JsonSerializer.Deserialize<string[]>(await File.ReadAllTextAsync(originsFile))!);
            return demos;
        }

        // The same ports on every start, and clear of the next port up, which a second instance is likely to take.
        LoopbackPort[] ports = [Prefer(service.Port + 100), Prefer(service.Port + 200)];
        var issuer = services.GetRequiredService<SsoSettings>().Issuer;
        var backchannel = new HttpClient(new StraightTo(service));
        demos.held.AddRange([.. ports, backchannel, serving]);
        try
        {
            string[] origins = [.. ports.Select(port => port.Origin)];
            demos.MoveTo(origins);
            SharedFiles.Write(originsFile, JsonSerializer.Serialize(origins));
            foreach (var (app, other, port) in new[] { (demos.Open, demos.Guarded, ports[0]), (demos.Guarded, demos.Open, ports[1]) })
            {
                await Register(services.GetRequiredService<AppStore>(), app, services.GetRequiredService<TimeProvider>());
                demos.sites.Add(await new DemoSite(app, other, issuer, backchannel).Start(port, folder));
            }

            return demos;
        }
        catch
        {
            await demos.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var site in sites)
        {
            await site.StopAsync();
            await site.DisposeAsync();
        }

        held.ForEach(resource => resource.Dispose());
    }

    private static LoopbackPort Prefer(int number) =>
        (number <= ushort.MaxValue ? LoopbackPort.TryTake(number) : null) ?? LoopbackPort.TakeAny();

    /// <summary>After the first start only the URLs are set, so that what an admin has changed stays.</summary>
    private static async Task Register(AppStore apps, DemoApp demo, TimeProvider time)
    {
        var urls = new JsonObject
        {
            ["homepage_uri"] = demo.Origin,
            ["redirect_uris"] = new JsonArray($"{demo.Origin}/signin-oidc"),
            ["post_logout_redirect_uris"] = new JsonArray($"{demo.Origin}/signout-callback-oidc"),
        };
        var app = new App
        {
            Id = demo.ClientId,
            Name = demo.Name,
            Description = $"A demo app that {demo.Note}.",
            Access = demo.NeedsApproval ? AppAccess.Approval : AppAccess.Open,
            TokenEndpointAuthMethod = "none",
            CreatedAt = time.GetUtcNow(),
        };
        app.Apply(urls);
        if (!await apps.TryAdd(app))
        {
            await apps.Change(app.Id, stored => stored.Apply(urls));
        }
    }

    private void MoveTo(string[] origins) => (Open, Guarded) = (Open with { Origin = origins[0] }, Guarded with { Origin = origins[1] });

    /// <summary>The issuer may be a proxy's URL that only browsers can reach.</summary>
    private sealed class StraightTo(Uri service) : DelegatingHandler(new SocketsHttpHandler { UseProxy = false, UseCookies = false })
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            request.RequestUri = new Uri(service, request.RequestUri!.PathAndQuery);
            return base.SendAsync(request, cancellationToken);
        }
    }
}
