namespace Sso.Functions.Web;

/// <summary>What the pipeline and a function tell each other about one request.</summary>
internal sealed class RequestState(EndpointAttribute endpoint, ClientAddresses addresses)
{
    public EndpointAttribute Endpoint { get; } = endpoint;
    public ClientAddresses Addresses { get; } = addresses;
    public Caller? Caller { get; set; }
    public Visitor? Visitor { get; set; }
    public bool IsCounted { get; set; }
}

public static class RequestFacts
{
    public static Caller Caller(this HttpRequest request) => request.State().Caller ??= request.State().Addresses.CallerOf(request);

    public static string? Header(this HttpRequest request, string name) => request.Headers[name].ToString() is { Length: > 0 } value ? value : null;

    /// <summary>What follows the scheme in the Authorization header.</summary>
    public static string? Credentials(this HttpRequest request, string scheme) =>
        request.Header("Authorization") is { } value && value.Length > scheme.Length && value[scheme.Length] == ' '
        && value.StartsWith(scheme, StringComparison.OrdinalIgnoreCase)
            ? value[(scheme.Length + 1)..].Trim()
            : null;

    public static string? BearerToken(this HttpRequest request) => request.Credentials("Bearer");

    public static bool AcceptsHtml(this HttpRequest request) => request.Header("Accept")?.Contains("text/html", StringComparison.OrdinalIgnoreCase) == true;

    public static bool HasJsonBody(this HttpRequest request) => request.ContentType?.Contains("json", StringComparison.OrdinalIgnoreCase) == true;

    public static bool IsRead(this HttpRequest request) => HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    public static bool IsFromBrowser(this HttpRequest request) => request.Header("Origin") is not null || request.Header("Sec-Fetch-Site") is not null;

    internal static RequestState State(this HttpRequest request) => request.HttpContext.Features.Get<RequestState>()!;
}
