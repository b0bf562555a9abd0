using System.Security.Cryptography;
using System.Text;

namespace Sso.Functions.Platform.Providers;

/// <summary>Facebook Login, which offers PKCE only in a flow that it marks as still in testing.</summary>
internal sealed class FacebookProvider(ProviderSettings settings, ProviderCalls calls) : Provider(settings)
{
    private string Version => Settings.Version ?? "v26.0";

    public override Task<string> AuthorizeUrl(ProviderTrip trip, ProviderPrompt prompt) => Task.FromResult(CodeRequest(
        $"{Host("https://www.facebook.com")}/{Version}/dialog/oauth",
        trip,
        new() { ["scope"] = "email,public_profile", ["auth_type"] = prompt.SignInAgain || prompt.MaxAge is not null ? "reauthenticate" : null },
        withPkce: false));

    public override async Task<ProviderProfile> Identify(string code, ProviderTrip trip)
    {
        var graph = $"{Host("https://graph.facebook.com")}/{Version}";
        var token = (await calls.Send(TokenRequest($"{graph}/oauth/access_token", code, trip, withPkce: false))).Required("access_token");
        var proof = Convert.ToHexStringLower(
            HMACSHA256.HashData(Encoding.UTF8.GetBytes(Settings.ClientSecret), Encoding.UTF8.GetBytes(token)));
        var me = await calls.Get($"{graph}/me?fields=id,name,email,picture&appsecret_proof={proof}", token);
        return new(
            me.Required("id"), me.Text("email"), IsEmailVouchedFor: false, me.Text("name"), me.Member("picture").Member("data").Text("url"));
    }
}
