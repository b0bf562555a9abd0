using System.Text.Json;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Sso.Functions.Platform.Providers;

internal sealed class MicrosoftProvider(ProviderSettings settings, ProviderCalls calls, TimeProvider time)
    : OpenIdProvider(settings, calls, time)
{
    protected override string Authority =>
        Settings.HasTenantInAuthority ? Host("") : $"{Host("https://login.microsoftonline.com")}/{Settings.Tenant ?? "common"}/v2.0";

    protected override string? PromptFor(ProviderPrompt prompt) =>
        prompt.SignInAgain ? "login" : prompt.ChooseAccount ? "select_account" : null;

    protected override bool TakesBasic(OpenIdConnectConfiguration found) => false;

    // An endpoint for many tenants publishes its issuer as a template. A single tenant's has none, and so admits no other.
    protected override string[] Issuers(string discovered, JsonElement claims) =>
        [discovered.Replace("{tenantid}", claims.Required("tid"), StringComparison.Ordinal)];

    protected override bool NeedsUserInfo(ProviderProfile profile) => false;

    // Any tenant's admin can put any address on a user. Only xms_edov says that the tenant owns its domain.
    protected override ProviderProfile Describe(JsonElement claims) => new(
        $"{claims.Required("tid")}.{claims.Required("oid")}",
        claims.Text("email") ?? claims.Text("preferred_username"),
        claims.Text("email") is not null && claims.IsTrue("xms_edov"),
        claims.Text("name"),
        Picture: null,
        LegacyId: claims.Required("oid"));
}
