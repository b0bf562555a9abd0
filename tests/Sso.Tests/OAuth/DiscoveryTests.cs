using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Sso.Tests.OAuth;

public sealed class DiscoveryTests(ServiceFixture fixture) : AppStory(fixture)
{
    private const string Discovery = "/.well-known/openid-configuration";

    [Fact]
    public async Task The_issuer_is_the_configured_one_whatever_host_was_asked()
    {
        var usual = await Ann.Get(Discovery);
        var inside = await Ann.Get(Discovery, ("Host", "internal.example:8080"), ("X-Forwarded-Host", "other.test"));

        Assert.Equal(Service.Issuer, inside["issuer"]);
        Assert.Equal(usual.Text, inside.Text);
        Assert.Equal(usual.Text, (await Ann.Get("/.well-known/oauth-authorization-server")).Text);
    }

    [Fact]
    public async Task Discovery_lists_only_what_works()
    {
        var document = await Ann.Get(Discovery);

        Assert.Equal(["code"], Listed("response_types_supported"));
        Assert.Equal(["S256"], Listed("code_challenge_methods_supported"));
        Assert.Equal(["RS256"], Listed("id_token_signing_alg_values_supported"));
        Assert.Equal("false", document["request_uri_parameter_supported"]);
        foreach (var grant in Listed("grant_types_supported"))
        {
            Assert.NotEqual("unsupported_grant_type", (await Wiki.Call("token", new { grant_type = grant })).Error);
        }

        foreach (var (name, url) in document.Json.AsObject().Where(field => field.Key.EndsWith("_endpoint")))
        {
            Assert.True((await Ann.PostForm((string)url!, new { })).Status is not (404 or >= 500), name);
        }

        IEnumerable<string> Listed(string name) => document.Json[name]!.AsArray().GetValues<string>();
    }

    [Fact]
    public async Task The_published_keys_verify_both_tokens_and_hold_nothing_private()
    {
        var tokens = await Wiki.SignIn(Ann);
        var keys = new JsonWebKeySet((await Ann.Get((await Ann.Get(Discovery))["jwks_uri"]!)).Text);

        Assert.All(keys.Keys, key => Assert.Null(key.D));
        foreach (var (token, type) in new[] { (tokens.AccessToken, "at+jwt"), (tokens.IdToken, "JWT") })
        {
            var result = await new JsonWebTokenHandler().ValidateTokenAsync(
                token, new()
                {
                    IssuerSigningKeys = keys.GetSigningKeys(),
                    ValidIssuer = Service.Issuer,
                    ValidAudience = Wiki.Id,
                    ValidTypes = [type]
                });
            Assert.True(result.IsValid, result.Exception?.Message);
        }
    }

    [Theory]
    [InlineData("/healthz")]
    [InlineData("/healthz?deep=1")]
    public async Task Health_gives_status_version_and_time(string url)
    {
        var health = (await Ann.Get(url)).Expect(200);

        Assert.Equal("ok", health["status"]);
        Assert.Matches(@"^\d+\.\d+\.\d+", health["version"]);
        Assert.Equal(Service.Clock.GetUtcNow(), DateTimeOffset.Parse(health["timestamp"]!), TimeSpan.FromSeconds(1));
    }

    [Fact]
    public async Task An_unknown_path_is_404_in_the_shape_of_its_neighbours()
    {
        (await Ann.Get("/api/oauth/nothing")).ExpectError(404, "not_found");
        (await Ann.Get("/api/public/nothing")).ExpectError(404, "NOT_FOUND");
        Assert.NotNull((await Ann.Open("/nothing")).Expect(404).Page.QuerySelector("a[href]"));
    }
}
