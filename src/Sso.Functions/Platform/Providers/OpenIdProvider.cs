using System.Globalization;
using System.Text.Json;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Sso.Functions.Platform.Providers;

/// <summary>Any provider with OpenID Connect discovery. Google and Microsoft each bend it a little.</summary>
internal class OpenIdProvider(ProviderSettings settings, ProviderCalls calls, TimeProvider time) : Provider(settings)
{
    private static readonly string[] Algorithms = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"];

    protected virtual string Authority => Host("");

    private OpenIdMetadata Metadata => field ??= new(Authority, calls, time);

    public override async Task<string> AuthorizeUrl(ProviderTrip trip, ProviderPrompt prompt) =>
        CodeRequest((await Metadata.Get()).AuthorizationEndpoint, trip, new()
        {
            ["scope"] = "openid profile email",
            ["nonce"] = trip.Nonce,
            ["prompt"] = PromptFor(prompt),
            ["max_age"] = prompt.MaxAge?.ToString(CultureInfo.InvariantCulture),
            ["login_hint"] = prompt.LoginHint,
        });

    public override async Task<ProviderProfile> Identify(string code, ProviderTrip trip)
    {
        var found = await Metadata.Get();
        var reply = await calls.Send(TokenRequest(found.TokenEndpoint, code, trip, byBasic: TakesBasic(found)));
        var token = new UpstreamIdToken(reply);
        var keys = (await Metadata.Get(token.KeyId)).SigningKeys;
        await token.Verify(Settings.ClientId, trip.Nonce, Issuers(found.Issuer, token.Claims), keys, Algorithms, time.GetUtcNow());

        var profile = Describe(token.Claims);
        if (!NeedsUserInfo(profile) || found.UserInfoEndpoint is not { } endpoint)
        {
            return profile;
        }

        // Core §5.3.2. An address and whether it is verified come from the same place.
        var more = Describe(await calls.Get(endpoint, reply.Required("access_token")));
        return more.Subject == profile.Subject
            ? (profile.Email is null ? more : profile) with { Name = profile.Name ?? more.Name, Picture = profile.Picture ?? more.Picture }
            : throw new ProviderException("Userinfo is about another user than the ID token.");
    }

    // Many providers refuse select_account, and signing in again lets the user choose too.
    protected virtual string? PromptFor(ProviderPrompt prompt) => prompt.SignInAgain || prompt.ChooseAccount ? "login" : null;

    protected virtual bool TakesBasic(OpenIdConnectConfiguration found) =>
        found.TokenEndpointAuthMethodsSupported is var methods && (methods.Count == 0 || methods.Contains("client_secret_basic"));

    // Discovery §4.3
    protected virtual string[] Issuers(string discovered, JsonElement claims) => discovered.TrimEnd('/') == Authority
        ? [discovered]
        : throw new ProviderException($"The discovery document names another issuer than Sso__Providers__{Settings.Name}__Authority.");

    // Core §5.4: in the code flow, a provider may keep these claims out of the ID token.
    protected virtual bool NeedsUserInfo(ProviderProfile profile) => profile.Email is null || profile.Name is null;

    protected virtual ProviderProfile Describe(JsonElement claims) =>
        new(claims.Required("sub"), claims.Text("email"), claims.IsTrue("email_verified"), claims.Text("name"), claims.Text("picture"));
}
