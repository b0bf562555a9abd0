using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Sso.Functions.Platform.Keys;

namespace Sso.Tests.Properties;

/// <summary>Each forgery keeps a live token's claims, so nothing but the check of the token itself can refuse it.</summary>
public sealed class ForgedTokenTests(ServiceFixture fixture) : AppStory(fixture)
{
    private const string Faithful = "a faithful copy";

    private static readonly RSA ForeignKey = RSA.Create(2048);

    private static readonly string[] BearerRoutes =
        ["/api/oauth/userinfo", "/oauth/userinfo", "/api/userinfo", "/api/public/session", "/api/public/validate", "/api/sso/validate", "/verify"];

    // The faithful copy must be taken everywhere, which shows that the others fail for their forgery alone.
    public static TheoryData<string> Forgeries =>
        [Faithful, "alg none", "no signature", "HS256 under the PEM", "HS256 under the DER", "a foreign key", "its own jwk", "another issuer", "another type", "no type"];

    [Theory, MemberData(nameof(Forgeries))]
    public async Task A_forged_access_token_is_refused_everywhere(string how)
    {
        var real = (await Wiki.SignIn(Ann)).AccessToken;
        var (token, stranger) = (await Forge(real, how), Service.NewAgent());

        foreach (var route in BearerRoutes)
        {
            (await stranger.Get(route, TestApp.Bearer(token))).Expect(how == Faithful ? 200 : 401);
        }

        (await stranger.PostForm("/api/oauth/userinfo", new { access_token = token })).Expect(how == Faithful ? 200 : 401);
        Assert.Equal(how == Faithful, (await stranger.PostForm("/oauth/introspect", new { token }))["active"] == "true");
        Assert.Equal(how == Faithful, await Wiki.IsActive(token));
        await Wiki.Revoke(token);
        Assert.Equal(how != Faithful, await Wiki.IsActive(real));
    }

    [Theory, MemberData(nameof(Forgeries))]
    public async Task A_forged_machine_token_does_not_open_the_admin_API(string how)
    {
        var machine = await Service.NewApp(new { grant_types = new[] { "client_credentials" }, allowed_scopes = new[] { "sso:admin" } });
        var real = new Tokens(await machine.Call("token", new { grant_type = "client_credentials", scope = "sso:admin" })).AccessToken;

        (await Service.NewAgent().Get("/api/admin/public-users", TestApp.Bearer(await Forge(real, how)))).Expect(how == Faithful ? 200 : 401);
    }

    [Theory, MemberData(nameof(Forgeries))]
    public async Task A_forged_hint_vouches_for_nothing(string how)
    {
        var hint = await Forge((await Wiki.SignIn(Ann)).IdToken, how);

        Assert.Equal(how == Faithful ? null : "invalid_request", (await Wiki.Authorize(Ann, new { id_token_hint = hint, prompt = "none" })).Error);
        await Service.NewAgent().PostForm("/api/oauth/logout", new { id_token_hint = hint });
        Assert.Equal(how != Faithful, await Ann.IsSignedIn());
        (await Ann.Open(Wiki.LogoutUrl(new { id_token_hint = hint, post_logout_redirect_uri = Wiki.Origin }))).Expect(how == Faithful ? 302 : 200);
    }

    [Fact]
    public async Task One_kind_of_real_token_does_not_pass_for_another()
    {
        var tokens = await Wiki.SignIn(Ann);

        foreach (var route in BearerRoutes)
        {
            (await Service.NewAgent().Get(route, TestApp.Bearer(tokens.IdToken))).Expect(401);
            (await Service.NewAgent().Get(route, TestApp.Bearer(tokens.RefreshToken))).Expect(401);
        }

        Assert.Equal("invalid_request", (await Wiki.Authorize(Ann, new { id_token_hint = tokens.AccessToken })).Error);
        (await Wiki.Refresh(tokens.AccessToken)).ExpectError(400, "invalid_grant");
        (await Wiki.Exchange(tokens.RefreshToken)).ExpectError(400, "invalid_grant");
    }

    private static string Encode(JsonObject json) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(json.ToJsonString()));

    private async Task<string> Forge(string real, string how)
    {
        var (header, claims, keys) = (Tokens.Decode(real, 0), Tokens.Decode(real), Service.Get<IKeyRing>());
        using var published = RSA.Create((await keys.Current()).Published.Single().Parameters);
        header["alg"] = how == "alg none" ? "none" : how.StartsWith("HS256") ? "HS256" : "RS256";
        claims["iss"] = how == "another issuer" ? "https://other.example" : Service.Issuer;
        if (how == "another type")
        {
            header["typ"] = (string?)header["typ"] == "JWT" ? "at+jwt" : "JWT";
        }
        else if (how == "no type")
        {
            header.Remove("typ");
        }
        else if (how == "its own jwk")
        {
            header["jwk"] = new JsonObject { ["kty"] = "RSA", ["e"] = "AQAB", ["n"] = Base64Url.EncodeToString(ForeignKey.ExportParameters(false).Modulus) };
        }

        var content = $"{Encode(header)}.{Encode(claims)}";
        var bytes = Encoding.ASCII.GetBytes(content);
        var signature = how switch
        {
            "alg none" or "no signature" => [],
            "HS256 under the PEM" => HMACSHA256.HashData(Encoding.ASCII.GetBytes(published.ExportSubjectPublicKeyInfoPem()), bytes),
            "HS256 under the DER" => HMACSHA256.HashData(published.ExportSubjectPublicKeyInfo(), bytes),
            "a foreign key" or "its own jwk" => ForeignKey.SignData(bytes, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1),
            _ => await keys.Sign((string)header["kid"]!, SHA256.HashData(bytes)),
        };
        return $"{content}.{Base64Url.EncodeToString(signature)}";
    }
}
