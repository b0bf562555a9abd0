using System.Globalization;
using System.Text;
using Microsoft.IdentityModel.Tokens;

namespace Sso.Functions.Platform.Providers;

/// <summary>LINE Login 2.1. A web login's ID token is signed with the channel secret, not with LINE's published keys.</summary>
internal sealed class LineProvider(ProviderSettings settings, ProviderCalls calls, TimeProvider time) : Provider(settings)
{
    private const string Issuer = "https://access.line.me";

    public override Task<string> AuthorizeUrl(ProviderTrip trip, ProviderPrompt prompt) =>
        Task.FromResult(CodeRequest($"{Host(Issuer)}/oauth2/v2.1/authorize", trip, new()
        {
            ["scope"] = "openid profile email",
            ["nonce"] = trip.Nonce,
            ["prompt"] = prompt.SignInAgain || prompt.ChooseAccount ? "login" : null,
            ["max_age"] = prompt.MaxAge?.ToString(CultureInfo.InvariantCulture),
        }));

    public override async Task<ProviderProfile> Identify(string code, ProviderTrip trip)
    {
        var token = new UpstreamIdToken(await calls.Send(TokenRequest($"{Host("https://api.line.me")}/oauth2/v2.1/token", code, trip)));

        // The library refuses a short key. HMAC pads one with zeros anyway, so this changes no signature.
        var key = new SymmetricSecurityKey(Encoding.UTF8.GetBytes(Settings.ClientSecret.PadRight(32, '\0')));
        await token.Verify(Settings.ClientId, trip.Nonce, [Issuer, Host(Issuer)], [key], [SecurityAlgorithms.HmacSha256], time.GetUtcNow());
        var claims = token.Claims;
        return new(claims.Required("sub"), claims.Text("email"), IsEmailVouchedFor: false, claims.Text("name"), claims.Text("picture"));
    }
}
