using System.Net;
using System.Threading.Channels;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Sso.Functions.Platform;
using Sso.StandIns;

namespace Sso.Tests.CookieSso;

public sealed class BackChannelTests(ServiceFixture fixture) : Story(fixture), IAsyncLifetime
{
    private readonly Channel<string> received = Channel.CreateUnbounded<string>();
    private LoopbackServer listener = null!;
    private TestApp wiki = null!;
    private int failuresLeft;

    public async ValueTask InitializeAsync()
    {
        listener = await LoopbackServer.Start(async http =>
        {
            http.Response.StatusCode = Interlocked.Decrement(ref failuresLeft) >= 0 ? 503 : 200;
            received.Writer.TryWrite((await http.Request.ReadFormAsync())["logout_token"]!);
        });
        wiki = await Service.NewApp(new { backchannel_logout_uri = $"{listener.Address}logout" });
    }

    public ValueTask DisposeAsync() => listener.DisposeAsync();

    [Theory]
    [InlineData("logout")]
    [InlineData("disable")]
    [InlineData("revoke")]
    public async Task The_app_gets_a_signed_logout_token_for_the_session(string cause)
    {
        var tokens = await wiki.SignIn(Ann);
        await (cause switch { "logout" => Ann.SignOut(), "disable" => Admin.Disable(Ann), _ => Admin.Revoke(Ann, wiki) });
        var token = await Next();

        var checks = new TokenValidationParameters
        {
            ValidIssuer = Service.Issuer,
            ValidAudience = wiki.Id,
            ValidTypes = ["logout+jwt"],
            IssuerSigningKeys = new JsonWebKeySet((await Ann.Get("/.well-known/jwks.json")).Text).GetSigningKeys(),
            ValidateLifetime = false,
        };
        Assert.Null((await new JsonWebTokenHandler().ValidateTokenAsync(token, checks)).Exception);
        var claims = Tokens.Decode(token);
        Assert.Equal(["aud", "events", "exp", "iat", "iss", "jti", "sid", "sub"], claims.Select(claim => claim.Key).Order());
        Assert.Equal((Ann.Id, tokens.IdClaim("sid")), ((string?)claims["sub"], (string?)claims["sid"]));
        Assert.Equal("""{"http://schemas.openid.net/event/backchannel-logout":{}}""", claims["events"]!.ToJsonString());
        (await wiki.UserInfo(token)).Expect(401);
    }

    [Fact]
    public async Task An_app_entered_by_a_session_check_is_told_too()
    {
        await Ann.SignIn();
        (await Ann.Get($"/verify?client_id={wiki.Id}")).Expect(200);
        await Ann.SignOut();

        Assert.Equal(Ann.Id, (string?)Tokens.Decode(await Next())["sub"]);
    }

    [Fact]
    public async Task An_app_that_is_down_is_tried_again_with_a_fresh_token()
    {
        failuresLeft = 1;
        await wiki.SignIn(Ann);
        await Ann.SignOut();
        var first = Tokens.Decode(await Next());

        Pass(TimeSpan.FromMinutes(5));
        var second = Tokens.Decode(await Next());

        Assert.Equal((string?)first["sid"], (string?)second["sid"]);
        Assert.True((long)second["iat"]! > (long)first["exp"]!);
    }

    [Fact]
    public async Task Unless_a_setting_allows_it_loopback_is_not_even_dialled()
    {
        var connections = 0;
        await using var counted = await LoopbackServer.Start(_ => Task.CompletedTask, listen => listen.Use(next => connection =>
        {
            Interlocked.Increment(ref connections);
            return next(connection);
        }));
        var byDefault = Deployment.Configured.With();
        using var caller = new AppCaller(byDefault);

        foreach (var origin in new[] { "http://127.0.0.1", "https://127.0.0.1", "https://localhost" })
        {
            var refusal = await Assert.ThrowsAsync<UnavailableException>(() => caller.PostForm(new($"{origin}:{counted.Address.Port}/"), "a", "b"));
            Assert.Contains("Only public HTTPS", refusal.ToString());
        }

        Assert.Equal(0, connections);
        await Service.Get<AppCaller>().PostForm(counted.Address, "a", "b");
        Assert.Equal(1, connections);
    }

    [Theory]
    [InlineData(true, "20.50.1.1 172.32.0.1 100.128.0.1 2603:1020::1 ::ffff:20.50.1.1")]
    [InlineData(false, "0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.2 168.63.129.16 169.254.169.254 172.31.0.1 192.168.1.1 224.0.0.1 255.255.255.255")]
    [InlineData(false, ":: ::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: fc00::1 fe80::1 ff02::1")]
    public void Only_addresses_of_the_open_internet_are_public(bool isPublic, string addresses) =>
        Assert.All(addresses.Split(' '), address => Assert.Equal(isPublic, AppCaller.IsPublic(IPAddress.Parse(address))));

    private Task<string> Next() => received.Reader.ReadAsync().AsTask().WaitAsync(TestRun.Patience);
}
