using System.Net;
using System.Text.Json;

namespace Sso.Functions.Platform.Providers;

/// <summary>Calls providers. Whatever goes wrong becomes a <see cref="ProviderException"/>.</summary>
[Singleton]
public sealed class ProviderCalls : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    })
    {
        Timeout = TimeSpan.FromSeconds(15),
        MaxResponseContentBufferSize = 1024 * 1024,

        // Without these GitHub answers with a form, or not at all.
        DefaultRequestHeaders = { { "Accept", "application/json" }, { "User-Agent", "Sso.Functions" } },
    };

    public Task<JsonElement> Get(string url, string? accessToken = null) => accessToken?.Any(c => c is <= ' ' or > '~') == true
        ? throw new ProviderException("The access token cannot be sent in a header.")
        : Send(new(HttpMethod.Get, url) { Headers = { Authorization = accessToken is null ? null : new("Bearer", accessToken) } });

    public async Task<JsonElement> Send(HttpRequestMessage request)
    {
        var place = request.RequestUri!.GetLeftPart(UriPartial.Path);
        try
        {
            using var response = await http.SendAsync(request);
            if (response.StatusCode is HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError)
            {
                throw new ProviderException($"{place} answered {(int)response.StatusCode}.") { IsOutage = true };
            }

            // GitHub sends its errors with status 200, and Facebook's are objects.
            var json = JsonElement.Parse(await response.Content.ReadAsByteArrayAsync());
            var error = json.Text("error") ?? json.Member("error").Text("type");
            return response.IsSuccessStatusCode && error is null
                ? json
                : throw new ProviderException($"{place} answered {(int)response.StatusCode} {Loggable(error)}.");
        }
        catch (JsonException)
        {
            throw new ProviderException($"{place} did not answer with JSON.");
        }
        catch (Exception e) when (e is HttpRequestException or OperationCanceledException)
        {
            throw new ProviderException($"{place} did not answer.", e) { IsOutage = true };
        }
        finally
        {
            request.Dispose();
        }
    }

    /// <summary>As much of an error code as is safe in a log.</summary>
    public static string Loggable(string? code) =>
        string.Concat((code ?? "").Where(c => char.IsAsciiLetterOrDigit(c) || c == '_').Take(60));

    public void Dispose() => http.Dispose();
}
