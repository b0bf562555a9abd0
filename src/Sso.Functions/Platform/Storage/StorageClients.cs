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
    private TableServiceClient? tables;

    public TableClient Table(string name)
    {
        tables ??= storage.ConnectionString is { } connectionString
            ? new TableServiceClient(connectionString, Configure(new TableClientOptions()))
            : new TableServiceClient(new Uri($"https://{storage.AccountName}.table.core.windows.net"), Credential, Configure(new TableClientOptions()));
        return tables.GetTableClient(name);
    }

    public QueueClient Queue(string name)
    {
        var options = Configure(new QueueClientOptions { MessageEncoding = QueueMessageEncoding.Base64 });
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

    private TOptions Configure<TOptions>(TOptions options) where TOptions : ClientOptions
    {
        options.Retry.MaxRetries = 1;
        options.Retry.Delay = TimeSpan.FromMilliseconds(50);
        options.Retry.MaxDelay = TimeSpan.FromMilliseconds(500);
        options.Retry.NetworkTimeout = storage.Timeout;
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
