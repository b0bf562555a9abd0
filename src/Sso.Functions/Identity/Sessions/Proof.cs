namespace Sso.Functions.Identity.Sessions;

/// <summary>What someone has shown so far, and the changes to the account that wait until they have shown enough.</summary>
public sealed class Proof
{
    public required string UserId { get; set; }

    /// <summary>The user's epoch at the time, so that a new password or a sign-out everywhere voids the proof.</summary>
    public required int Epoch { get; set; }
    public required string Method { get; set; }
    public required List<string> Amr { get; set; }

    /// <summary>The address that was proven by mail, or that a provider vouched for.</summary>
    public string? Address { get; set; }

    /// <summary>The hash of a password chosen at registration.</summary>
    public string? FirstPassword { get; set; }

    /// <summary>A current hash of the password that has just matched an imported one.</summary>
    public string? RehashedPassword { get; set; }
    public LinkedIdentity? Identity { get; set; }
    public string? Name { get; set; }
    public string? Picture { get; set; }

    public static Proof Of(User user, string method, params IEnumerable<string> amr) =>
        new() { UserId = user.Id, Epoch = user.Epoch, Method = method, Amr = [.. amr] };

    internal void ApplyTo(User user)
    {
        if (Address is not null && (user.Email ?? Address) == Address && !user.EmailVerified)
        {
            Verify(user);
        }

        user.PasswordHash = RehashedPassword ?? user.PasswordHash ?? FirstPassword;
        if (Identity is not null && !user.Has(Identity))
        {
            user.Identities.Add(Identity);
        }

        user.Picture = Picture ?? user.Picture;
        if (Name is not null && (user.Name == "" || (user.Email is not null && user.Name == EmailAddress.LocalPartOf(user.Email))))
        {
            user.Name = Name;
        }
    }

    // Whoever put this address on the account may have been a stranger, so only the credentials shown now survive.
    private void Verify(User user)
    {
        var showedOwnPassword = Amr.Contains(Sessions.Amr.Password) && FirstPassword is null;
        if (user.Email is not null && !showedOwnPassword && (user.PasswordHash is not null || user.Identities.Any(identity => !IsSameIdentity(identity))))
        {
            user.PasswordHash = null;
            user.Identities.RemoveAll(identity => !IsSameIdentity(identity));
            user.SignOutEverywhere();
        }

        if (user.Email is not null && !showedOwnPassword && !Amr.Contains(Sessions.Amr.Mfa) && user.Passkeys.Count > 0)
        {
            user.Passkeys.Clear();
            user.SignOutEverywhere();
        }

        (user.Email, user.EmailVerified, user.UnprovenEmail) = (Address, true, null);
    }

    private bool IsSameIdentity(LinkedIdentity other) => other.Provider == Identity?.Provider && other.Subject == Identity.Subject;
}
