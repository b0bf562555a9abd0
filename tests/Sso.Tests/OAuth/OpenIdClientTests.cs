namespace Sso.Tests.OAuth;

public sealed class OpenIdClientTests(ServiceFixture fixture) : Story(fixture)
{
    [Theory]
    [InlineData("client_secret_basic")]
    [InlineData("none")]
    public async Task The_npm_package_openid_client_completes_every_step(string authentication)
    {
        var wiki = await Service.NewApp(new { token_endpoint_auth_method = authentication });
        await Ann.SignIn();

        var cookies = Ann.Cookies.GetCookieHeader(new Uri(Service.Issuer));
        var saw =
            JsonNode.Parse(await Node.Run("openid-client.js", [Service.Issuer, wiki.Id, wiki.Secret ?? "", wiki.RedirectUri, cookies]))!;

        Assert.Equal(Ann.Email, (string?)saw["email"]);
        Assert.True((bool)saw["rotated"]!);
        Assert.True((bool)saw["activeBeforeRevocation"]!);
        Assert.False((bool)saw["activeAfterRevocation"]!);
        Assert.Equal("invalid_grant", (string?)saw["refreshAfterRevocation"]);
        Assert.Equal($"{wiki.RedirectUri}?state=bye", (string?)saw["afterLogout"]);
        Assert.Equal("login_required", (string?)saw["silentSignInAfterLogout"]);
    }
}
