using Azure.Core;
using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Hosting;

public static class TelemetryServices
{
    public static IServiceCollection AddTelemetry(this IServiceCollection services, IConfiguration configuration)
    {
        // At Information, the framework logs whole URLs, and so the codes and tokens in their queries.
        services.AddLogging(logging => logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("System", LogLevel.Warning)
            .AddFilter("Azure", LogLevel.Warning));
        if (!string.IsNullOrEmpty(configuration["APPLICATIONINSIGHTS_CONNECTION_STRING"]))
        {
            ExportToApplicationInsights(services);
        }

        return services;
    }

    /// <summary>Logs and the service's own metrics. The host reports requests; no HTTP instrumentation here can record a URL.</summary>
    public static IOpenTelemetryBuilder CollectTelemetry(this IServiceCollection services) => services.AddOpenTelemetry()
        .WithLogging(configureBuilder: null, options => options.IncludeScopes = options.IncludeFormattedMessage = true)
        .WithMetrics(metrics => metrics.AddMeter(SsoMetrics.MeterName));

    // A method of its own, so that the exporter's assemblies load only when it runs.
    private static void ExportToApplicationInsights(IServiceCollection services)
    {
        services.CollectTelemetry().UseFunctionsWorkerDefaults().UseAzureMonitorExporter(options =>
        {
            options.EnableLiveMetrics = options.EnablePerformanceCounters = false;
            // Traces are sampled under load. An error's log line must not be dropped with its trace.
            options.EnableTraceBasedLogsSampler = false;
        });
        services.AddOptions<AzureMonitorExporterOptions>().Configure<TokenCredential>((options, identity) => options.Credential = identity);
    }
}
