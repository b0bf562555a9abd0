namespace Sso.Functions.Identity.Factors;

/// <summary>A user's changes to their own factors. Each is under the rule for credentials, mailed and audited.</summary>
[Singleton]
public sealed class FactorChanges(
    UserStore users, StepUps stepUps, AuthenticatorSecrets secrets, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    private const int MostPasskeys = 20;

    public static Passkey FindPasskey(User user, string? shortId) =>
        user.Passkeys.Find(passkey => passkey.ShortId() == shortId) ?? throw Refusal.NotFound("That passkey is not on your account any more.");

    public static Authenticator FindAuthenticator(User user) => user.Authenticator ?? throw Refusal.NotFound("Your account has no authenticator app.");

    public static void RequireRoomForPasskey(User user)
    {
        if (user.Passkeys.Count >= MostPasskeys)
        {
            throw Refusal.Conflict($"An account can have {MostPasskeys} passkeys at most. Remove one first.");
        }
    }

    public Task<SignedIn?> AddPasskey(Visitor visitor, Passkey passkey, Caller caller) => Enrol(visitor, passkey.Proves(), caller, user =>
    {
        RequireRoomForPasskey(user);
        user.Passkeys.Add(
            user.Passkeys.Exists(other => other.Id.SequenceEqual(passkey.Id)) ? throw Refusal.Conflict("You have added this passkey already.") : passkey);
        return new(AuditAction.PasskeyAdded, "A passkey was added to your account", $"The passkey \"{passkey.Name}\" can now sign in as you.", passkey.Name);
    });

    public Task RenamePasskey(Visitor visitor, string? shortId, string? name, Caller caller) => Change(visitor, caller, user =>
    {
        var passkey = FindPasskey(user, shortId);
        (var before, passkey.Name) = (passkey.Name, User.NormalizeName(name) ?? throw Refusal.Invalid("Enter a name.", "INVALID_NAME"));
        return new(AuditAction.PasskeyRenamed, "A passkey was renamed", $"The passkey \"{before}\" is now called \"{passkey.Name}\".", passkey.Name);
    });

    public Task RemovePasskey(Visitor visitor, string? shortId, Caller caller) => Change(visitor, caller, user =>
    {
        var passkey = FindPasskey(user, shortId);
        user.Passkeys.Remove(passkey);
        // The device may be lost, and whoever has it may be signed in already.
        user.SignOutEverywhere(exceptSessionId: visitor.Session.Id);
        return !user.CanSignIn(settings)
            ? throw Refusal.Conflict("This is your last way to sign in. Add another first.", "LAST_SIGN_IN_METHOD")
            : new(AuditAction.PasskeyRemoved, "A passkey was removed from your account", $"The passkey \"{passkey.Name}\" can no longer sign in as you.", passkey.Name);
    });

    /// <param name="code">Shows that the app holds the secret. Whoever sends it knows that secret, so it is no guess.</param>
    public async Task<(List<string> RecoveryCodes, SignedIn? Raised)> AddAuthenticator(Visitor visitor, byte[] secret, string? code, Caller caller)
    {
        var step = OneTimeCodes.StepOf(OneTimeCodes.Normalize(code), secret, time.GetUtcNow())
            ?? throw Refusal.Invalid("That code is not right. Enter the one that the app shows now, and check your phone's clock.", OneTimeCodes.Wrong);
        var (authenticator, codes) = (await secrets.Seal(visitor.User.Id, secret), OneTimeCodes.NewRecoveryCodes());
        (authenticator.EnrolledAt, authenticator.LastStep) = (time.GetUtcNow(), step);
        return (codes, await Enrol(visitor, CodeChecks.Proves, caller, user =>
        {
            user.Authenticator = user.Authenticator is null ? authenticator : throw Refusal.Conflict("You have an authenticator app already. Remove it first.");
            Keep(codes, user);
            return new(AuditAction.AuthenticatorAdded, "An authenticator app was added to your account", "Signing in now takes a code from that app.");
        }));
    }

    public Task RemoveAuthenticator(Visitor visitor, Caller caller) => Change(visitor, caller, user =>
    {
        FindAuthenticator(user);
        user.Authenticator = null;
        user.SignOutEverywhere(exceptSessionId: visitor.Session.Id);
        return new(
            AuditAction.AuthenticatorRemoved, "Your authenticator app was removed", "Signing in no longer takes a code, and your recovery codes are void.");
    });

    public async Task<List<string>> RenewRecoveryCodes(Visitor visitor, Caller caller)
    {
        var codes = OneTimeCodes.NewRecoveryCodes();
        await Change(visitor, caller, user =>
        {
            Keep(codes, user);
            return new(AuditAction.RecoveryCodesRenewed, "You have new recovery codes", "Your earlier recovery codes no longer work.");
        });
        return codes;
    }

    private static void Keep(List<string> codes, User user)
    {
        var authenticator = FindAuthenticator(user);
        (authenticator.RecoveryCodes, authenticator.SpentRecoveryCodes) = (codes.ConvertAll(code => OneTimeCodes.HashRecoveryCode(user.Id, code)), []);
    }

    // Enrolling a factor shows it, so the session counts as having used it.
    private async Task<SignedIn?> Enrol(Visitor visitor, IEnumerable<string> amr, Caller caller, Func<User, Outcome> change)
    {
        Outcome outcome = null!;
        var raised = await stepUps.Raise(visitor, amr, latest => outcome = Apply(latest, change));
        await audit.Record(outcome.Action, visitor.User, caller, detail: outcome.AuditDetail);
        return raised;
    }

    private async Task Change(Visitor visitor, Caller caller, Func<User, Outcome> change)
    {
        Outcome outcome = null!;
        await users.Change(visitor.User.Id, latest => outcome = Apply(visitor.AsOf(latest), change), visitor.User);
        await audit.Record(outcome.Action, visitor.User, caller, detail: outcome.AuditDetail);
    }

    private Outcome Apply(Visitor latest, Func<User, Outcome> change)
    {
        latest.RequireMayChangeCredentials(settings, time);
        var outcome = change(latest.User);
        latest.User.Notify(SignInLetters.SecurityNotice(settings, outcome.Subject, outcome.Text));
        return outcome;
    }

    private sealed record Outcome(string Action, string Subject, string Text, string? AuditDetail = null);
}
