using System.Text.Json.Serialization;

namespace Sso.Functions.Identity.Factors;

/// <summary>The two ceremonies: making a passkey and using one. A challenge is a ticket, so it is answered once.</summary>
[Singleton]
public sealed class PasskeyChecks(WebAuthn webAuthn, Tickets tickets, UserStore users, AuditLog audit, TimeProvider time)
{
    /// <summary>The code of a refusal that is about the browser's answer.</summary>
    public const string Refused = "INVALID_PASSKEY";

    private static readonly TimeSpan ChallengeLifetime = TimeSpan.FromMinutes(15);

    public async Task<JsonObject> AskToCreate(Visitor visitor) => webAuthn.CreationOptions(await NewChallenge(CreationBy(visitor)), visitor.User);

    /// <param name="browser">The secret in the asking browser's cookie. No other browser can answer.</param>
    public async Task<JsonObject> AskToUse(string browser) => webAuthn.RequestOptions(await NewChallenge(UseBy(browser)));

    /// <returns>A passkey that is not stored yet.</returns>
    public async Task<Passkey> Create(Visitor visitor, JsonObject credential, string? name)
    {
        var (passkey, challenge) = await webAuthn.VerifyCreation(credential, User.NormalizeName(name) ?? "Passkey")
            ?? throw Refusal.Invalid("That passkey cannot be used here. It must ask for your fingerprint, face, PIN or screen lock.", Refused);
        await Spend(CreationBy(visitor), challenge);
        passkey.CreatedAt = time.GetUtcNow();
        return passkey;
    }

    /// <param name="expected">The user whose passkey it must be, where that is known.</param>
    public async Task<(User User, Passkey Passkey)> Use(JsonObject credential, string? browser, User? expected, Caller caller)
    {
        var (id, userId) = WebAuthn.ClaimOf(credential);
        var user = expected ?? await users.Find(userId ?? "");
        if (user is null || (userId ?? user.Id) != user.Id || Find(user) is not { } passkey)
        {
            await audit.RecordFailure(user?.VerifiedEmail() ?? "unknown", user?.Id, caller, "unknown passkey");
            throw Unknown();
        }

        if (await webAuthn.VerifyUse(credential, passkey) is not var (signCount, challenge))
        {
            await audit.RecordFailure(user.VerifiedEmail() ?? user.Id, user.Id, caller, "passkey not verified");
            throw Refusal.Unauthenticated("That passkey could not be verified. Try again, or sign in another way.", Refused);
        }

        await Spend(UseBy(browser), challenge);
        return (await users.Change(user.Id, NoteUse, user), passkey);

        Passkey? Find(User owner) => owner.Passkeys.Find(other => other.Id.SequenceEqual(id));

        void NoteUse(User latest)
        {
            var current = Find(latest) ?? throw Unknown();
            (current.SignCount, current.LastUsedAt) = (Math.Max(current.SignCount, signCount), time.GetUtcNow());
        }
    }

    private static string CreationBy(Visitor visitor) => $"passkey-creation\n{visitor.User.Id}\n{visitor.Session.Id}";

    private static string UseBy(string? browser) => $"passkey-use\n{browser}";

    private static RefusalException Unknown() =>
        Refusal.Unauthenticated("That passkey does not open this account. It may have been removed. Sign in another way.", Refused);

    private Task<string> NewChallenge(string kind) => tickets.Issue(kind, "", ChallengeJson.Default.String, ChallengeLifetime);

    private async Task Spend(string kind, string challenge) => _ = await tickets.Spend(kind, challenge, ChallengeJson.Default.String)
        ?? throw Refusal.Unauthenticated("That took too long, or was sent twice. Try again.", Refused);
}

[JsonSerializable(typeof(string))]
internal sealed partial class ChallengeJson : JsonSerializerContext;
