using Azure.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Sso.StandIns.Vault;

namespace Sso.Tests.Deployment;

/// <summary>What apps see of the vault.</summary>
public sealed class VaultServiceTests : IAsyncLifetime
{
    private VaultStandIn vault = null!;
    private TestService service = null!;
    private TestApp wiki = null!;
    private Person ann = null!;

    public async ValueTask InitializeAsync()
    {
        vault = await VaultStandIn.Start();
        service = await TestService.Start(new ServiceOptions
        {
            Settings = { ["Sso__KeyVault__Uri"] = vault.Address.ToString() },
            Services = services => services.AddSingleton<TokenCredential>(vault.Identity).AddSingleton(vault.ClientOptions()),
        });
        (ann, wiki) = (service.NewPerson("ann"), await service.NewApp());
    }

    public async ValueTask DisposeAsync()
    {
        await service.DisposeAsync();
        await vault.DisposeAsync();
    }

    [Fact]
    public async Task Through_a_rotation_every_token_verifies_against_the_keys_that_an_app_has_cached()
    {
        var tokens = await wiki.SignIn(ann);
        var (oldHint, signers) = (tokens.IdToken, new List<string>());
        Pass(TimeSpan.FromDays(1));
        var (cached, staleAt) = await FetchKeys();
        vault.Rotate(service.Clock.GetUtcNow());

        for (var steps = 0; steps < 16; steps++)
        {
            Pass(TimeSpan.FromMinutes(10));
            (cached, staleAt) = service.Clock.GetUtcNow() > staleAt ? await FetchKeys() : (cached, staleAt);
            tokens = new Tokens(await wiki.Refresh(tokens));
            var verdict = await new JsonWebTokenHandler().ValidateTokenAsync(
                tokens.AccessToken,
                new() { ValidIssuer = service.Issuer, ValidAudience = wiki.Id, IssuerSigningKeys = cached, ValidateLifetime = false });
            Assert.True(verdict.IsValid, $"{verdict.Exception}");
            signers.Add(verdict.SecurityToken.SigningKey.KeyId);
        }

        Assert.Equal(vault.Versions.Select(version => version.Id), signers.Distinct());
        await ann.Open(wiki.LogoutUrl(new { id_token_hint = oldHint }));
        Assert.False(await ann.IsSignedIn());
    }

    [Fact]
    public async Task Verifying_makes_no_vault_call()
    {
        var tokens = await wiki.SignIn(ann);
        vault.Calls.Clear();
        Pass(TimeSpan.FromSeconds(30));

        (await wiki.UserInfo(tokens)).Expect(200);
        Assert.True(await wiki.IsActive(tokens.AccessToken));

        Assert.Empty(vault.Calls);
    }

    [Fact]
    public async Task Disabling_a_leaked_version_ends_its_tokens_and_signs_nobody_out()
    {
        var tokens = await wiki.SignIn(ann);
        (await wiki.UserInfo(tokens)).Expect(200);

        vault.Rotate();
        vault.Versions[0].Enabled = false;
        Pass(TimeSpan.FromMinutes(5));

        (await wiki.UserInfo(tokens)).Expect(401);
        Assert.Equal(vault.Versions[1].Id, Assert.Single((await FetchKeys()).Keys).KeyId);
        (await wiki.UserInfo(new Tokens(await wiki.Refresh(tokens)))).Expect(200);
    }

    [Fact]
    public async Task Throttling_is_a_503_that_spends_neither_code_nor_refresh_token()
    {
        var tokens = await wiki.SignIn(ann);
        var code = await wiki.GetCode(ann);

        vault.Fault = _ => 429;
        foreach (var reply in new[] { await wiki.Exchange(code), await wiki.Refresh(tokens) })
        {
            reply.ExpectError(503, "temporarily_unavailable");
            Assert.NotNull(reply.Header("Retry-After"));
        }

        vault.Fault = null;
        (await wiki.Exchange(code)).Expect(200);
        (await wiki.Refresh(tokens)).Expect(200);
    }

    [Fact]
    public async Task The_deep_health_check_notices_a_vault_that_will_not_sign()
    {
        (await ann.Get("/healthz?deep=1")).Expect(200);

        vault.Fault = operation => operation == "sign" ? 403 : null;
        Pass(TimeSpan.FromMinutes(1));

        (await ann.Get("/healthz?deep=1")).Expect(503);
        (await ann.Get("/healthz")).Expect(200);
    }

    private void Pass(TimeSpan time) => service.Clock.Advance(time);

    private async Task<(IList<SecurityKey> Keys, DateTimeOffset StaleAt)> FetchKeys()
    {
        var reply = (await service.NewAgent().Get("/.well-known/jwks.json")).Expect(200);
        var lifetime = System.Net.Http.Headers.CacheControlHeaderValue.Parse(reply.Header("Cache-Control")).MaxAge!.Value;
        return (new JsonWebKeySet(reply.Text).GetSigningKeys(), service.Clock.GetUtcNow() + lifetime);
    }
}
