namespace Sso.Tests.Providers;

public sealed class OidcProviderTests
{
    [Fact]
    public async Task The_npm_package_oidc_provider_serves_as_a_provider()
    {
        const string Secret = "a+b/c=%:d-and-long-enough";
        await using var upstream = await Node.Start("upstream-provider.js", [Secret]);
        await using var service = await TestService.Start(
            ("Sso__Providers__corp__Authority", await upstream.WaitFor(@"Issuer (\S+)")),
            ("Sso__Providers__corp__ClientId", "sso"),
            ("Sso__Providers__corp__ClientSecret", Secret));
        await upstream.Input.WriteLineAsync($"{service.Issuer}/api/auth/corp/callback");
        await upstream.WaitFor("Ready");
        var (wiki, ann) = (await service.NewApp(), service.NewPerson());

        var login = await ann.Press(await wiki.Authorize(ann), "Continue with Corp");
        var back = await ann.Submit(await ann.Submit(login, new { login = ann.Email, password = "any" }));
        var tokens = new Tokens(await wiki.Exchange(back.Query("code")!));

        Assert.Equal((ann.Email, "true", "Ann Lee"), (tokens.IdClaim("email"), tokens.IdClaim("email_verified"), tokens.IdClaim("name")));
        var again = await wiki.Authorize(ann, new { provider = "corp", prompt = "login" });
        Assert.Equal("access_denied", (await ann.Press(again, "Cancel")).Error);
    }
}
