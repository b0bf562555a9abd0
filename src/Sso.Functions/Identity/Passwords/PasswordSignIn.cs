namespace Sso.Functions.Identity.Passwords;

[Singleton]
public sealed class PasswordSignIn(
    UserStore users, Inboxes inboxes, PasswordHasher hasher, Admins admins, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    private const int MostFailures = 10;

    // Checks of one address take turns, or ten right guesses in flight together would look like ten failures.
    private readonly Turns turns = new(longestWait: TimeSpan.FromSeconds(3));

    /// <returns>What the password proves, and whether a mailed PIN must follow.</returns>
    public async Task<(User User, Proof Proof, bool NeedsPin)> Check(string address, string password, Caller caller)
    {
        var (user, isRight) = await turns.Take(address, () => Guess(address, password));
        if (user?.PasswordHash is not { } hash || !isRight)
        {
            await audit.RecordFailure(address, user?.Id, caller, "wrong password");
            throw Refusal.Unauthenticated("That address and password do not match.", "INVALID_CREDENTIALS");
        }

        var proof = Proof.Of(user, SignInMethod.Password, Amr.Password);
        proof.RehashedPassword = PasswordHasher.IsCurrent(hash) ? null : await hasher.Hash(password);
        return (user, proof, user.IsActive() && (settings.SignIn.PinAfterPassword || !user.EmailVerified || admins.RoleHeldBy(user) != AdminRole.None));
    }

    // The guess is counted before it is checked and forgiven afterwards, so guesses sent together cannot outrun the limit.
    private async Task<(User? User, bool IsRight)> Guess(string address, string password)
    {
        var now = time.GetUtcNow();
        var (counting, finding) = (inboxes.Change(address, inbox => Count(inbox, now)), users.FindByAddress(address));
        await Task.WhenAll(counting, finding);
        var (user, isWrong) = (await finding, false);
        try
        {
            isWrong = !await hasher.Verify(password, user?.PasswordHash);
            return (user, !isWrong);
        }
        finally
        {
            if (!isWrong)
            {
                await inboxes.Change(address, inbox => inbox.WrongPasswords.Remove(now), await counting);
            }
        }
    }

    private static Inbox Count(Inbox inbox, DateTimeOffset now)
    {
        if (inbox.WrongPasswords.Count >= MostFailures)
        {
            throw Refusal.TooMany("Too many wrong passwords. Sign in by mail, or try again later.", inbox.WrongPasswords.Min() + Inbox.PasswordWindow - now);
        }

        inbox.WrongPasswords.Add(now);
        return inbox;
    }
}
