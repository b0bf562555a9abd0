using Azure.Core;

namespace Sso.Functions.Platform;

internal static class AzureClientOptions
{
    /// <summary>The SDK would sit out a 429's <c>Retry-After</c> inside the request; a quick 503 lets the caller decide.</summary>
    public static TOptions WithoutRetriesOrLogs<TOptions>(this TOptions options) where TOptions : ClientOptions
    {
        options.Retry.MaxRetries = 0;
        options.Diagnostics.IsLoggingEnabled = false;
        options.Diagnostics.IsDistributedTracingEnabled = false;
        return options;
    }
}
