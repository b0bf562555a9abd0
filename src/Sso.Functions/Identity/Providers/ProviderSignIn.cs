namespace Sso.Functions.Identity.Providers;

/// <summary>Decides whose account a provider's user enters. An address counts only if the provider vouches for it.</summary>
[Singleton]
public sealed class ProviderSignIn(UserStore users, SignUpPolicy signUp, MailSignIn mail, SsoSettings settings)
{
    /// <param name="needsAddress">False when the app asked for this provider by name, and so expects users without one.</param>
    /// <param name="renewing">A user who signs in again only to reach their own account page, and needs no address for that.</param>
    /// <returns>Null when the user must first prove an address by mail.</returns>
    public async Task<(User User, Proof Proof)?> Prove(ProviderAccount account, bool needsAddress, Visitor? renewing)
    {
        if (await users.FindByIdentity(account.Identity) is not { } known)
        {
            return await FindOrCreate(account, needsAddress) is { } user ? (user, ProofOf(user, account, account.VouchedAddress)) : null;
        }

        // A disabled user goes on too, to be refused at once rather than after a mail.
        if (known.EmailVerified || !known.IsActive())
        {
            return (known, ProofOf(known, account, null));
        }

        if (account.VouchedAddress is { } address
            && (known.Email is null ? await users.FindByAddress(address) is null : known.Email == address))
        {
            return (known, ProofOf(known, account, address));
        }

        // An imported address leads to this account, so it must be proven before anyone moves in.
        return known.Email is null && (!needsAddress || renewing?.User.Id == known.Id) ? (known, ProofOf(known, account, null)) : null;
    }

    /// <summary>The address to offer someone who must prove one.</summary>
    public async Task<string?> SuggestAddress(ProviderAccount account) =>
        (await users.FindByIdentity(account.Identity))?.Email ?? account.Identity.Email;

    public async Task RequestPin(ProviderAccount account, MailRequest request)
    {
        if (await users.FindByIdentity(account.Identity) is { Email: { } own } && own != request.Address)
        {
            throw Refusal.Invalid($"Your account's address is {own}. Confirm that one, and change it afterwards if you like.", "INVALID_EMAIL");
        }

        await mail.RequestProviderLink(request, account.Identity, account.Name, account.Picture);
    }

    private static Proof ProofOf(User user, ProviderAccount account, string? address)
    {
        var proof = Proof.Of(user, account.Identity.Provider, Amr.Provider);

        // Without an address the identity is on the account already, and must not return to it after being unlinked meanwhile.
        (proof.Address, proof.Identity) = (address, address is null ? null : account.Identity);
        (proof.Name, proof.Picture) = (account.Name, account.Picture);
        return proof;
    }

    private async Task<User?> FindOrCreate(ProviderAccount account, bool needsAddress)
    {
        if (account.VouchedAddress is { } address)
        {
            if (await users.FindByAddress(address) is { } owner)
            {
                return owner;
            }

            signUp.Require(address);
            return await users.FindOrCreate(address, account.Name);
        }

        // Where sign-up is limited, an address may still show that this user is invited.
        var identity = account.Identity;
        var fallbackName = identity.Email is { } shown ? EmailAddress.LocalPartOf(shown) : $"{settings.NameOfProvider(identity.Provider)} user";
        return needsAddress || !signUp.Allows(null) ? null : await users.FindOrCreate(identity, account.Name ?? fallbackName);
    }
}
