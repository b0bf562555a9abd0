using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Azure.Core;
using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using Sso.Functions.Hosting;
using Sso.StandIns.Vault;

namespace Sso.Tests.Deployment;

public sealed class TelemetryTests
{
    [Fact]
    public async Task Sign_ins_tokens_and_failures_are_counted_and_exported()
    {
        List<Metric> exported = [];
        await using var service = await TestService.Start(new ServiceOptions
        {
            Services = services => services.CollectTelemetry().WithMetrics(metrics => metrics.AddInMemoryExporter(exported)),
        });
        var (ann, wiki) = (service.NewPerson("ann"), await service.NewApp());
        ConcurrentQueue<string> counted = [];
        using var listener = Listen(service, counted);

        (await ann.LogIn()).Expect(401);
        await wiki.Refresh(await wiki.SignIn(ann));
        (await wiki.Refresh("made-up")).Expect(400);

        Assert.Equal(["sso.sign_ins method=email"], counted.Where(count => count.StartsWith("sso.sign_ins")));
        Assert.Equal(
            ["sso.tokens grant_type=authorization_code", "sso.tokens grant_type=refresh_token"],
            counted.Where(count => count.StartsWith("sso.tokens")));
        Assert.Contains("sso.failures code=sign_in", counted);
        Assert.Contains("sso.failures code=invalid_grant", counted);
        service.Get<MeterProvider>().ForceFlush();
        Assert.Equal(["sso.failures", "sso.sign_ins", "sso.tokens"], exported.Select(metric => metric.Name).Distinct().Order());
    }

    [Fact]
    public void Application_Insights_is_used_only_when_it_is_set_and_then_as_the_managed_identity()
    {
        var identity = new IdentityStandIn();

        Assert.DoesNotContain(Wire(connectionString: ""), service => service.ServiceType == typeof(MeterProvider));

        // Only the options are built. A running exporter would call Azure.
        using var services = Wire("InstrumentationKey=sample").AddSingleton<TokenCredential>(identity).BuildServiceProvider();
        Assert.Same(identity, services.GetRequiredService<IOptions<AzureMonitorExporterOptions>>().Value.Credential);
    }

    private static IServiceCollection Wire(string connectionString)
    {
        var configuration = new ConfigurationManager { ["APPLICATIONINSIGHTS_CONNECTION_STRING"] = connectionString };
        return new ServiceCollection().AddSingleton<IConfiguration>(configuration).AddTelemetry(configuration);
    }

    /// <summary>Other tests' services have meters of the same name, so this listens to one service's alone.</summary>
    private static MeterListener Listen(TestService service, ConcurrentQueue<string> counted)
    {
        var meters = service.Get<IMeterFactory>();
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == meters && instrument.Name.StartsWith("sso."))
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((instrument, _, tags, _) => counted.Enqueue($"{instrument.Name} {tags[0].Key}={tags[0].Value}"));
        listener.Start();
        return listener;
    }
}
