using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Data.Tables;
using Azure.Storage.Queues;
using Microsoft.Extensions.DependencyInjection;

namespace Sso.Functions.Platform.Storage;

/// <summary>Makes the SDK's clients, with time-outs short enough for someone who is waiting to sign in.</summary>
[Singleton]
public sealed class StorageClients(SsoSettings settings, IServiceProvider services)
{
    private readonly StorageSettings storage = settings.Storage;
    private TableServiceClient? tables, patientTables;

    public TableClient Table(string name) => (tables ??= Tables(storage.Timeout)).GetTableClient(name);

    /// <summary>For scans: Azure may search for five seconds before it answers with a page.</summary>
    public TableClient PatientTable(string name) => (patientTables ??= Tables(storage.Timeout + TimeSpan.FromSeconds(20))).GetTableClient(name);

    public QueueClient Queue(string name)
    {
        var options = Configure(new QueueClientOptions { MessageEncoding = QueueMessageEncoding.Base64 }, storage.Timeout);
        return storage.ConnectionString is { } connectionString
            ? new QueueClient(connectionString, name, options)
            : new QueueClient(new Uri($"https://{storage.AccountName}.queue.core.windows.net/{name}"), Credential, options);
    }

    /// <summary>Runs a storage call, turning each way in which the service can fail into one exception.</summary>
    public static async Task<T> Call<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception e) when (e is RequestFailedException or AggregateException or OperationCanceledException or IOException
            or HttpRequestException or Azure.Identity.AuthenticationFailedException)
        {
            throw new UnavailableException("storage", e);
        }
    }

    private TokenCredential Credential => services.GetRequiredService<TokenCredential>();

    private TableServiceClient Tables(TimeSpan timeout)
    {
        var options = Configure(new TableClientOptions(), timeout);
        return storage.ConnectionString is { } connectionString
            ? new TableServiceClient(connectionString, options)
            : new TableServiceClient(new Uri($"https://{storage.AccountName}.table.core.windows.net"), Credential, options);
    }

    private TOptions Configure<TOptions>(TOptions options, TimeSpan timeout) where TOptions : ClientOptions
    {
        options.Retry.MaxRetries = 1;
        options.Retry.Delay = TimeSpan.FromMilliseconds(50);
        options.Retry.MaxDelay = TimeSpan.FromMilliseconds(500);
        options.Retry.NetworkTimeout = timeout;
        // The SDK's logs and spans hold keys and filters, and so people's addresses.
        options.Diagnostics.IsLoggingEnabled = false;
        options.Diagnostics.IsDistributedTracingEnabled = false;
        foreach (var policy in services.GetServices<HttpPipelinePolicy>())
        {
            options.AddPolicy(policy, HttpPipelinePosition.PerCall);
        }

        return options;
    }
}
