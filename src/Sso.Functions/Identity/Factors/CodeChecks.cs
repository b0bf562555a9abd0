using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Identity.Factors;

/// <summary>
/// Checks authenticator and recovery codes. The limit, the check and the spending or counting are one conditional write,
/// and nobody learns the outcome before it is stored, so a code has one winner and guesses cannot outrun their limit.
/// </summary>
[Singleton]
public sealed class CodeChecks(UserStore users, AuthenticatorSecrets secrets, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    public static readonly IReadOnlyList<string> Proves = [Amr.OneTimeCode, Amr.Mfa];

    private const int MostWrongInARow = 5, MostWrongPerDay = 20;
    private const string NotRight = "That code is not right. Check it and try again.";
    private static readonly TimeSpan Pause = TimeSpan.FromMinutes(15), Day = TimeSpan.FromDays(1);

    /// <returns>The user, with the code spent.</returns>
    public async Task<User> Spend(User user, string? typed, Caller caller)
    {
        var code = OneTimeCodes.Normalize(typed);
        var isAppCode = OneTimeCodes.IsAppCode(code);
        if (user.Authenticator is not { } enrolled || !(isAppCode || OneTimeCodes.IsRecoveryCode(code)))
        {
            throw Refusal.Unauthenticated("Enter the 6 digits from your authenticator app, or a recovery code.", OneTimeCodes.Wrong);
        }

        // Early as well, so that someone who is locked out causes no vault calls.
        RequireTriesLeft(enrolled, isAppCode);
        var opened = isAppCode ? await secrets.Open(user.Id, enrolled) ?? throw Unreadable() : default;
        string? problem = null;
        user = await users.Change(user.Id, latest => problem = Guess(latest), user);
        if (problem is not null)
        {
            await audit.RecordFailure(user.VerifiedEmail() ?? user.Id, user.Id, caller, isAppCode ? "wrong authenticator code" : "wrong recovery code");
            throw Refusal.Unauthenticated(problem, OneTimeCodes.Wrong);
        }

        await (isAppCode ? Task.CompletedTask : audit.Record(AuditAction.RecoveryCodeUsed, user, caller));
        return user;

        string? Guess(User latest)
        {
            if (latest.Authenticator is not { } current || !current.EncryptedSecret.SequenceEqual(enrolled.EncryptedSecret))
            {
                throw Refusal.Unauthenticated("Your authenticator app has just been changed. Sign in again.");
            }

            RequireTriesLeft(current, isAppCode);
            return isAppCode ? GuessAppCode(latest, current, code, opened) : GuessRecoveryCode(latest, current, code);
        }
    }

    private static RefusalException Unreadable() => Refusal.Conflict(
        "Your app's codes can no longer be checked, because the service's key was replaced. Use a recovery code, then set the app up again.",
        "AUTHENTICATOR_UNREADABLE");

    private string? GuessAppCode(User user, Authenticator authenticator, string code, (byte[] Secret, WrappedKey DataKey) opened)
    {
        if (OneTimeCodes.StepOf(code, opened.Secret, time.GetUtcNow()) is not { } step)
        {
            return CountWrong(user, authenticator);
        }

        // A form sent twice is no guess, so it is refused without being counted.
        if (step <= authenticator.LastStep)
        {
            return "That code was already used. Wait for the next one.";
        }

        (authenticator.LastStep, authenticator.DataKey) = (step, opened.DataKey);
        return null;
    }

    private string? GuessRecoveryCode(User user, Authenticator authenticator, string code)
    {
        var hash = OneTimeCodes.HashRecoveryCode(user.Id, code);
        if (!authenticator.RecoveryCodes.Remove(hash))
        {
            return authenticator.SpentRecoveryCodes.Contains(hash) ? "That recovery code was already used. Try another." : CountWrong(user, authenticator);
        }

        authenticator.SpentRecoveryCodes.Add(hash);
        user.Notify(SignInLetters.SecurityNotice(
            settings, "A recovery code was used", $"One of your recovery codes was used to sign in. You have {authenticator.RecoveryCodes.Count} left."));
        return null;
    }

    private string CountWrong(User user, Authenticator authenticator)
    {
        var now = time.GetUtcNow();
        authenticator.WrongCodes = [.. authenticator.WrongCodes.Where(tried => tried + Day > now), now];
        if (authenticator.WrongCodes.Count == MostWrongInARow)
        {
            user.Notify(SignInLetters.SecurityNotice(
                settings, "Wrong codes were entered for your account", "Someone got past the first step of signing in as you, then entered several wrong codes."));
        }

        return NotRight;
    }

    // Recovery codes are too long to guess, so the daily ceiling spares them: a stranger cannot shut the owner out for a day.
    private void RequireTriesLeft(Authenticator authenticator, bool isAppCode)
    {
        var now = time.GetUtcNow();
        if (isAppCode && WaitFor(MostWrongPerDay, Day) is { } longWait)
        {
            throw Refusal.TooMany("Too many wrong codes today. Use a recovery code or a passkey, or try again tomorrow.", longWait);
        }

        if (WaitFor(MostWrongInARow, Pause) is { } wait)
        {
            throw Refusal.TooMany($"Too many wrong codes. Try again in {Math.Ceiling(wait.TotalMinutes)} min.", wait);
        }

        TimeSpan? WaitFor(int most, TimeSpan window) =>
            authenticator.WrongCodes.Count >= most && authenticator.WrongCodes[^most] + window - now is { Ticks: > 0 } left ? left : null;
    }
}
