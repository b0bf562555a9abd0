using System.Text.Json;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Sso.Functions.Platform.Providers;

internal sealed class GoogleProvider(ProviderSettings settings, ProviderCalls calls, TimeProvider time)
    : OpenIdProvider(settings, calls, time)
{
    private const string OwnHost = "accounts.google.com";

    protected override string Authority => Host($"https://{OwnHost}");

    // Google documents no prompt=login.
    public override Task<string> AuthorizeUrl(ProviderTrip trip, ProviderPrompt prompt) =>
        base.AuthorizeUrl(trip, prompt.SignInAgain ? prompt with { MaxAge = 0 } : prompt);

    protected override string? PromptFor(ProviderPrompt prompt) => prompt.SignInAgain || prompt.ChooseAccount ? "select_account" : null;

    protected override bool TakesBasic(OpenIdConnectConfiguration found) => false;

    protected override string[] Issuers(string discovered, JsonElement claims) => [discovered, discovered.Split("://", 2)[^1], OwnHost];

    protected override bool NeedsUserInfo(ProviderProfile profile) => false;

    // Google hosts the mail of Gmail and Workspace (hd) users. Any other address was verified once, and may have changed hands since.
    protected override ProviderProfile Describe(JsonElement claims)
    {
        var profile = base.Describe(claims);
        var isHosted = claims.Text("hd") is not null || profile.Email?.EndsWith("@gmail.com", StringComparison.OrdinalIgnoreCase) == true;
        return profile with { IsEmailVouchedFor = profile.IsEmailVouchedFor && isHosted };
    }
}
