using Microsoft.AspNetCore.WebUtilities;

namespace Sso.Functions.Platform.Providers;

/// <summary>What a provider says of its user. None of the text has been checked.</summary>
/// <param name="IsEmailVouchedFor">Whether the provider knows that this user gets mail at <paramref name="Email"/>.</param>
public sealed record ProviderProfile(
    string Subject, string? Email, bool IsEmailVouchedFor, string? Name, string? Picture, string? LegacyId = null);

/// <summary>The values that tie one trip to a provider to the answer that comes back.</summary>
public sealed record ProviderTrip(string RedirectUri, string State, string Verifier, string Nonce);

/// <summary>What to ask of the provider's own session.</summary>
public sealed record ProviderPrompt(bool SignInAgain = false, bool ChooseAccount = false, int? MaxAge = null, string? LoginHint = null);

/// <summary>A provider's answer cannot be used. The message is for the log, and holds no secret.</summary>
public sealed class ProviderException(string message, Exception? cause = null) : Exception(message, cause)
{
    public bool IsOutage { get; init; }
}

/// <summary>An upstream provider, reached by the code flow (RFC 6749 §4.1).</summary>
public abstract class Provider(ProviderSettings settings)
{
    public ProviderSettings Settings { get; } = settings;

    public abstract Task<string> AuthorizeUrl(ProviderTrip trip, ProviderPrompt prompt);

    public abstract Task<ProviderProfile> Identify(string code, ProviderTrip trip);

    /// <summary>The provider's own host, unless the settings name another.</summary>
    protected string Host(string own) => Settings.Authority?.AbsoluteUri.TrimEnd('/') ?? own;

    protected string CodeRequest(string endpoint, ProviderTrip trip, Dictionary<string, string?> more, bool withPkce = true) =>
        QueryHelpers.AddQueryString(endpoint, new Dictionary<string, string?>(more)
        {
            ["response_type"] = "code",
            ["client_id"] = Settings.ClientId,
            ["redirect_uri"] = trip.RedirectUri,
            ["state"] = trip.State,
            ["code_challenge"] = withPkce ? Secrets.Hash(trip.Verifier) : null,
            ["code_challenge_method"] = withPkce ? "S256" : null,
        });

    protected HttpRequestMessage TokenRequest(string endpoint, string code, ProviderTrip trip, bool withPkce = true, bool byBasic = false)
    {
        var form = new Dictionary<string, string?>
        {
            ["grant_type"] = "authorization_code",
            ["code"] = code,
            ["redirect_uri"] = trip.RedirectUri,
            ["code_verifier"] = withPkce ? trip.Verifier : null,
            ["client_id"] = byBasic ? null : Settings.ClientId,
            ["client_secret"] = byBasic ? null : Settings.ClientSecret,
        };

        // RFC 6749 §2.3.1
        var credentials = System.Text.Encoding.ASCII.GetBytes(
            $"{Uri.EscapeDataString(Settings.ClientId)}:{Uri.EscapeDataString(Settings.ClientSecret)}");
        return new(HttpMethod.Post, endpoint)
        {
            Content = new FormUrlEncodedContent(form.Where(field => field.Value is not null)),
            Headers = { Authorization = byBasic ? new("Basic", Convert.ToBase64String(credentials)) : null },
        };
    }
}
