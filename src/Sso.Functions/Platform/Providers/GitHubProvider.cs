using System.Text.Json;

namespace Sso.Functions.Platform.Providers;

internal sealed class GitHubProvider(ProviderSettings settings, ProviderCalls calls) : Provider(settings)
{
    private string OAuth => $"{Host("https://github.com")}/login/oauth";

    private string Api => Host("https://api.github.com");

    // GitHub cannot be asked for a new sign-in, only for its account picker.
    public override Task<string> AuthorizeUrl(ProviderTrip trip, ProviderPrompt prompt) => Task.FromResult(
        CodeRequest($"{OAuth}/authorize", trip, new()
        {
            ["scope"] = "user:email",
            ["prompt"] = prompt.SignInAgain || prompt.ChooseAccount || prompt.MaxAge is not null ? "select_account" : null,
        }));

    public override async Task<ProviderProfile> Identify(string code, ProviderTrip trip)
    {
        var token = (await calls.Send(TokenRequest($"{OAuth}/access_token", code, trip))).Required("access_token");
        var (reading, verified) = (calls.Get($"{Api}/user", token), await VerifiedPrimary(token));
        var user = await reading;
        return new(
            user.Required("id"), verified ?? user.Text("email"), verified is not null, user.Text("name") ?? user.Text("login"), user.Text("avatar_url"));
    }

    private async Task<string?> VerifiedPrimary(string token)
    {
        try
        {
            return await calls.Get($"{Api}/user/emails?per_page=100", token) is { ValueKind: JsonValueKind.Array } emails
                ? emails.EnumerateArray().FirstOrDefault(email => email.IsTrue("primary") && email.IsTrue("verified")).Text("email")
                : null;
        }
        catch (ProviderException e) when (!e.IsOutage)
        {
            // A GitHub App without the permission to read addresses.
            return null;
        }
    }
}
