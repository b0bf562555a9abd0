using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Sso.Functions.Identity.Users;
using Sso.Functions.Platform.Keys;
using Sso.StandIns.Vault;

namespace Sso.Tests.Factors;

/// <summary>An authenticator's secret under the real Key Vault SDK, against the stand-in.</summary>
public sealed class VaultTests : IAsyncLifetime
{
    // A day behind, since the vault dates its versions to the second, and a new one must be the newer.
    private readonly FakeTimeProvider vaultClock = new(DateTimeOffset.UtcNow.AddDays(-1));
    private VaultStandIn vault = null!;
    private TestService service = null!;
    private Person ann = null!;
    private Phone phone = null!;

    public async ValueTask InitializeAsync()
    {
        vault = await VaultStandIn.Start(vaultClock);
        service = await TestService.Start(new ServiceOptions
        {
            Settings = { ["Sso__KeyVault__Uri"] = vault.Address.ToString() },
            Services = services => services.AddSingleton<IKeyRing>(
                provider => ActivatorUtilities.CreateInstance<VaultKeyRing>(provider, vault.Identity, vault.ClientOptions())),
        });
        ann = service.NewPerson();
        await ann.SignIn();
        phone = await Phone.Enrol(ann);
    }

    public async ValueTask DisposeAsync()
    {
        await service.DisposeAsync();
        await vault.DisposeAsync();
    }

    [Fact]
    public async Task Use_moves_the_secret_to_the_new_key_version_so_that_the_old_one_can_go()
    {
        vaultClock.Advance(TimeSpan.FromDays(1));
        var next = vault.Rotate();
        service.Clock.Advance(TimeSpan.FromDays(1));

        await phone.SignIn(ann.OnAnotherDevice());
        vault.Versions[0].Enabled = false;

        Assert.Equal(next.Id, (await service.Get<UserStore>().Get(ann.Id)).Authenticator!.DataKey.KeyId);
        await phone.SignIn(ann.OnAnotherDevice());
    }

    [Fact]
    public async Task When_its_version_is_gone_the_factor_is_still_due_and_a_recovery_code_works()
    {
        vault.Rotate();
        vault.Versions[0].Enabled = false;
        var laptop = await ann.OnAnotherDevice().ReachSecondStep();

        (await laptop.EnterCode(phone.NextCode())).ExpectError(409, "AUTHENTICATOR_UNREADABLE");
        (await laptop.EnterCode(phone.RecoveryCodes[0])).Expect(200);
    }

    [Fact]
    public async Task An_outage_is_a_503_that_costs_neither_a_guess_nor_the_code()
    {
        var (laptop, code) = (await ann.OnAnotherDevice().ReachSecondStep(), phone.NextCode());
        vault.Fault = _ => 429;
        foreach (var typed in Enumerable.Repeat(phone.WrongCode, 5).Append(code))
        {
            (await laptop.EnterCode(typed)).Expect(503);
        }

        vault.Fault = null;
        (await laptop.EnterCode(code)).Expect(200);
    }
}
