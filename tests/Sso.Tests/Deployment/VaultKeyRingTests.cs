using System.Security.Cryptography;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Sso.Functions.Platform;
using Sso.Functions.Platform.Keys;
using Sso.Functions.Platform.Settings;
using Sso.StandIns.Vault;

namespace Sso.Tests.Deployment;

/// <summary>The real Key Vault SDK, against the stand-in.</summary>
public sealed class VaultKeyRingTests : IAsyncLifetime
{
    private static readonly byte[] Digest = SHA256.HashData("a token"u8);
    private static readonly byte[] DataKey = RandomNumberGenerator.GetBytes(32);
    private static readonly TimeSpan FiveMinutes = TimeSpan.FromMinutes(5);

    private readonly FakeTimeProvider clock = new(DateTimeOffset.UtcNow);
    private VaultStandIn vault = null!;
    private VaultKeyRing ring = null!;

    private VaultKeyVersion First => vault.Versions[0];
    private SsoSettings Settings => Configured.With(("Sso__KeyVault__Uri", $"{vault.Address}"));

    public async ValueTask InitializeAsync()
    {
        vault = await VaultStandIn.Start(clock);
        ring = NewInstance();
    }

    public ValueTask DisposeAsync() => vault.DisposeAsync();

    [Fact]
    public async Task A_brand_new_key_signs_at_once_with_one_call()
    {
        var keys = await ring.Current();
        vault.Calls.Clear();

        var signature = await ring.Sign(keys.SigningKeyId, Digest);

        using var published = RSA.Create(Assert.Single(keys.Published).Parameters);
        Assert.True(published.VerifyHash(Digest, signature, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
        Assert.Equal(["sign"], vault.Calls);
        Assert.Equal("https://vault.azure.net/.default", vault.Identity.Audiences.First());
    }

    [Fact]
    public async Task Many_callers_share_one_reading_of_the_vault()
    {
        await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => Task.Run(async () => await ring.Current())));

        Assert.Equal(["versions", "get"], vault.Calls);
    }

    [Fact]
    public async Task A_new_version_is_published_for_longer_than_clients_cache_before_it_signs()
    {
        await After(TimeSpan.FromDays(90));
        var second = vault.Rotate();

        var announced = await After(FiveMinutes);
        Assert.Equal([second.Id, First.Id], Ids(announced));
        Assert.Equal(First.Id, announced.SigningKeyId);
        Assert.Equal(First.Id, (await After(KeySet.CacheLifetime + FiveMinutes)).SigningKeyId);
        Assert.Equal(First.Id, (await NewInstance().Current()).SigningKeyId);
        Assert.Equal(second.Id, (await After(KeySet.CacheLifetime)).SigningKeyId);
    }

    [Fact]
    public async Task An_old_version_verifies_while_its_sessions_last_and_unwraps_for_ever()
    {
        var wrapped = await ring.Wrap(DataKey);
        await After(TimeSpan.FromDays(90));
        var second = vault.Rotate();

        Assert.Equal([second.Id, First.Id], Ids(await After(TimeSpan.FromDays(30) + TimeSpan.FromHours(2))));
        Assert.Equal([second.Id], Ids(await After(TimeSpan.FromDays(1))));
        Assert.Equal(DataKey, await NewInstance().Unwrap(wrapped));
        Assert.Equal(second.Id, (await ring.Wrap(DataKey)).KeyId);
    }

    [Fact]
    public async Task Versions_are_found_on_every_page_and_in_any_order()
    {
        vault.PageSize = 2;
        for (var rotations = 0; rotations < 4; rotations++)
        {
            clock.Advance(TimeSpan.FromDays(1));
            vault.Rotate();
        }

        var keys = await ring.Current();

        Assert.Equal(vault.Versions.Select(version => version.Id).Reverse(), Ids(keys));
        Assert.Equal(vault.Versions[^2].Id, keys.SigningKeyId);
        Assert.Equal(3, vault.Calls.Count(call => call == "versions"));
    }

    [Fact]
    public async Task A_leaked_version_is_gone_within_five_minutes_and_its_successor_signs_at_once()
    {
        await After(TimeSpan.FromDays(10));
        var second = vault.Rotate();
        First.Enabled = false;

        var keys = await After(FiveMinutes - TimeSpan.FromSeconds(5));

        Assert.Equal([second.Id], Ids(keys));
        Assert.Equal(second.Id, keys.SigningKeyId);
    }

    [Fact]
    public async Task Signing_with_a_version_just_disabled_fails_only_once()
    {
        var before = await ring.Current();
        var second = vault.Rotate();
        First.Enabled = false;

        await Assert.ThrowsAsync<UnavailableException>(() => ring.Sign(before.SigningKeyId, Digest));

        Assert.Equal(second.Id, (await ring.Current()).SigningKeyId);
    }

    [Fact]
    public async Task With_every_version_disabled_nothing_verifies()
    {
        await ring.Current();
        First.Enabled = false;

        await Assert.ThrowsAsync<UnavailableException>(() => After(FiveMinutes));
    }

    [Fact]
    public async Task An_expired_version_gives_way_to_a_new_one_and_still_verifies()
    {
        await After(TimeSpan.FromDays(10));
        var second = vault.Rotate();
        First.ExpiresAt = clock.GetUtcNow();

        var keys = await After(FiveMinutes);

        Assert.Equal(second.Id, keys.SigningKeyId);
        Assert.Contains(First.Id, Ids(keys));
    }

    [Theory]
    [InlineData(500)]
    [InlineData(VaultStandIn.DroppedConnection)]
    public async Task Verifying_outlasts_a_short_outage_but_not_one_that_could_hide_a_disabled_version(int fault)
    {
        var before = await ring.Current();
        vault.Fault = _ => fault;

        Assert.Same(before, await After(TimeSpan.FromMinutes(4)));
        await Assert.ThrowsAsync<UnavailableException>(() => After(TimeSpan.FromMinutes(1)));

        vault.Fault = null;
        Assert.Equal(Ids(before), Ids(await ring.Current()));
    }

    [Theory]
    [InlineData(403)]
    [InlineData(429)]
    public async Task A_public_key_that_was_refused_is_asked_for_again(int refusal)
    {
        vault.Fault = operation => operation == "get" ? refusal : null;
        await Assert.ThrowsAsync<UnavailableException>(async () => await ring.Current());

        vault.Fault = null;
        Assert.Equal([First.Id], Ids(await ring.Current()));
    }

    [Fact]
    public async Task Nobody_waits_for_a_routine_reading()
    {
        await ring.Current();
        vault.Calls.Clear();
        vault.Delay = Timeout.InfiniteTimeSpan;
        clock.Advance(TimeSpan.FromMinutes(2));

        Assert.True(ring.Current().AsTask().IsCompletedSuccessfully);
        await TestRun.Eventually(() => vault.Calls.Contains("versions"), "the reading in the background");
    }

    [Fact]
    public async Task Throttling_is_not_waited_out()
    {
        await ring.Current();
        vault.Calls.Clear();
        vault.Fault = _ => 429;

        var failure = await Assert.ThrowsAsync<UnavailableException>(() => ring.Sign(First.Id, Digest));

        Assert.Equal(429, Assert.IsType<Azure.RequestFailedException>(failure.InnerException).Status);
        Assert.Equal(["sign"], vault.Calls);
    }

    [Fact]
    public async Task A_vault_that_hangs_is_given_up_on()
    {
        vault.Delay = Timeout.InfiniteTimeSpan;

        await Assert.ThrowsAsync<UnavailableException>(() => ring.Sign(First.Id, Digest).WaitAsync(TestRun.Patience));
    }

    [Fact]
    public async Task Unwrapping_tells_a_lost_key_from_a_lost_role()
    {
        var wrapped = await ring.Wrap(DataKey);
        Assert.Null(await ring.Unwrap(wrapped with { KeyId = Guid.NewGuid().ToString("N") }));
        Assert.Null(await ring.Unwrap(wrapped with { KeyId = "../../secrets/x" }));
        Assert.Null(await ring.Unwrap(wrapped with { Value = new byte[256] }));

        vault.Fault = operation => operation == "unwrapkey" ? 403 : null;
        await Assert.ThrowsAsync<UnavailableException>(() => ring.Unwrap(wrapped));

        vault.Fault = null;
        First.Enabled = false;
        Assert.Null(await ring.Unwrap(wrapped));
    }

    [Fact]
    public async Task A_vault_with_an_untrusted_certificate_gets_no_token()
    {
        var wary = new VaultKeyRing(Settings, vault.Identity, clock, NullLogger<VaultKeyRing>.Instance);

        await Assert.ThrowsAsync<UnavailableException>(async () => await wary.Current());
        // The SDK remembers challenges by host and port, so on a reused port it may fetch a token. None may arrive.
        Assert.Empty(vault.Calls);
    }

    private static IEnumerable<string> Ids(KeySet keys) => keys.Published.Select(key => key.KeyId);

    private VaultKeyRing NewInstance() => new(Settings, vault.Identity, clock, NullLogger<VaultKeyRing>.Instance, vault.ClientOptions());

    private async Task<KeySet> After(TimeSpan time)
    {
        clock.Advance(time);
        return await ring.Current();
    }
}
