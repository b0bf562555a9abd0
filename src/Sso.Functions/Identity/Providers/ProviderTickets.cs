using System.Text.Json;
using System.Text.Json.Serialization;
using Sso.Functions.Platform.Providers;

namespace Sso.Functions.Identity.Providers;

/// <summary>Why a browser was sent to a provider.</summary>
/// <param name="LinkingSession">The session that is adding a provider to its account; null for a sign-in.</param>
public sealed record ProviderErrand(string Next, string? LinkingSession = null);

/// <summary>
/// Remembers a sign-in while its user is away at a provider. The browser's secret is part of each ticket's key, so no other
/// browser can find or spend one. The verifier and the nonce are derived from that secret, and never stored.
/// </summary>
[Singleton]
public sealed class ProviderTickets(Tickets tickets, SsoSettings settings)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(30);

    /// <summary>The state names two tickets: one to spend, and one that still knows the way when the Back button brings it again.</summary>
    public async Task<ProviderTrip> Begin(string provider, string browser, ProviderErrand errand)
    {
        var halves = await Task.WhenAll(
            tickets.Issue(Kind("errand", provider, browser), errand, ProviderTicketJson.Default.ProviderErrand, Lifetime),
            tickets.Issue(Kind("turn", provider, browser), provider, ProviderTicketJson.Default.String, Lifetime));
        return TripOf(provider, browser, string.Concat(halves));
    }

    public Task<ProviderErrand?> Find(string provider, string browser, string state) =>
        tickets.Peek(Kind("errand", provider, browser), state[..(state.Length / 2)], ProviderTicketJson.Default.ProviderErrand);

    /// <summary>Gives the trip to exactly one caller.</summary>
    public async Task<ProviderTrip?> Spend(string provider, string browser, string state) =>
        await tickets.Spend(Kind("turn", provider, browser), state[(state.Length / 2)..], ProviderTicketJson.Default.String) is null
            ? null
            : TripOf(provider, browser, state);

    /// <summary>Keeps an account while its user says which address is theirs.</summary>
    public Task<string> Hold(ProviderAccount account, string browser) =>
        tickets.Issue(Kind("account", "", browser), account, ProviderTicketJson.Default.ProviderAccount, settings.Lifetimes.Link);

    public Task<ProviderAccount?> FindHeld(string? ticket, string? browser) =>
        tickets.Peek(Kind("account", "", browser), ticket, ProviderTicketJson.Default.ProviderAccount);

    private static string Kind(string purpose, string provider, string? browser) => $"provider-{purpose}\n{provider}\n{browser}";

    // Each provider has a redirect URI of its own, so one cannot pass its answer off as another's (RFC 9700 §4.4.2.2).
    private ProviderTrip TripOf(string provider, string browser, string state) => new(
        $"{settings.Issuer}/api/auth/{provider}/callback",
        state,
        Secrets.Mac(browser, $"verifier\n{state}"),
        Secrets.Mac(browser, $"nonce\n{state}"));
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(ProviderErrand))]
[JsonSerializable(typeof(ProviderAccount))]
internal sealed partial class ProviderTicketJson : JsonSerializerContext;
