using System.Globalization;

namespace Sso.Functions.Identity.Challenges;

/// <summary>Checks and spends the PINs and links of challenges.</summary>
[Singleton]
public sealed class ChallengeAnswers(Inboxes inboxes, UserStore users, AuditLog audit, TimeProvider time)
{
    private const int MostTriesPerPin = 5, MostTriesPerDay = 20;

    public static RefusalException DeadLink() =>
        Refusal.Invalid("This link has expired or was already used. Ask for a new one.", "INVALID_TOKEN");

    /// <param name="accepts">Which challenges this PIN may answer.</param>
    public async Task<Intent> SpendPin(string address, string? typed, string? browser, Func<Intent, bool> accepts, Caller caller)
    {
        // People paste PINs with spaces in them, and some keyboards type other digits.
        var pin = string.Concat((typed ?? "").Where(char.IsDigit).Select(digit => (char)('0' + CharUnicodeInfo.GetDecimalDigitValue(digit))));
        if (pin.Length != 6)
        {
            throw Refusal.Unauthenticated("Enter the 6 digits from the mail.", "INVALID_PIN");
        }

        var (intent, problem) = await inboxes.Change(address, inbox => Guess(inbox, pin, browser, accepts));
        if (intent is null)
        {
            await audit.RecordFailure(address, (await users.FindByAddress(address))?.Id, caller, "wrong PIN");
        }

        return intent ?? throw Refusal.Unauthenticated(problem, "INVALID_PIN");
    }

    public async Task<bool> IsPinAwaited(string address, string? browser) =>
        await inboxes.Find(Inboxes.IdOf(address)) is { } inbox
        && inbox.Challenges.Exists(challenge => AwaitsPin(challenge, browser) && !challenge.Superseded);

    /// <summary>What this browser last asked for on its way to <paramref name="next"/>, if that is still unanswered.</summary>
    public async Task<Intent?> FindUnanswered(string address, string browser, string? next) =>
        (await inboxes.Find(Inboxes.IdOf(address)))?.Challenges
            .FindLast(asked => asked.WasAskedBy(browser) && asked.Intent.Next == next && asked.Intent.Purpose != Purpose.ChangeAddress)
            is { PinSpent: false } latest && time.GetUtcNow() < latest.ExpiresAt() ? latest.Intent : null;

    /// <summary>The challenge that a link belongs to, even if it is spent. Looking changes nothing.</summary>
    public async Task<Challenge?> FindByLink(string? token) =>
        token?.Split('.') is [{ Length: 43 } inboxId, var secret] && RowKey.Escape(inboxId) == inboxId && await inboxes.Find(inboxId) is { } inbox
            ? inbox.Challenges.Find(challenge => Secrets.Matches(secret, challenge.LinkHash) && challenge.Intent.Purpose != Purpose.ChangeAddress)
            : null;

    public bool IsLinkLive(Challenge challenge) => !challenge.LinkSpent && time.GetUtcNow() < challenge.LinkExpiresAt;

    /// <param name="withPin">True in the browser that asked. From anywhere else the PIN stays alive for it.</param>
    public Task SpendLink(Challenge found, bool withPin) => inboxes.Change(found.Intent.Address, inbox =>
    {
        var challenge = inbox.Challenges.Find(other => other.LinkHash == found.LinkHash && IsLinkLive(other)) ?? throw DeadLink();
        return withPin ? Answer(inbox, challenge) : challenge.LinkSpent = true;
    });

    private static bool Answer(Inbox inbox, Challenge answered)
    {
        var (purpose, next) = (answered.Intent.Purpose, answered.Intent.Next);
        foreach (var other in inbox.Challenges.Where(other => other.BrowserHash == answered.BrowserHash))
        {
            other.Superseded |= other.Intent.Purpose == purpose && other.Intent.Next == next;
        }

        return answered.PinSpent = answered.LinkSpent = true;
    }

    private bool AwaitsPin(Challenge challenge, string? browser) =>
        challenge.WasAskedBy(browser) && !challenge.PinSpent && challenge.WrongPins < MostTriesPerPin && time.GetUtcNow() < challenge.PinExpiresAt;

    private (Intent? Intent, string Problem) Guess(Inbox inbox, string pin, string? browser, Func<Intent, bool> accepts)
    {
        var now = time.GetUtcNow();
        var triesLeft = MostTriesPerDay - inbox.WrongPins.Count;
        if (triesLeft <= 0)
        {
            return (null, "Too many wrong PINs for this address today. Open the link in the mail instead.");
        }

        var open = inbox.Challenges.Where(challenge => AwaitsPin(challenge, browser) && accepts(challenge.Intent)).TakeLast(triesLeft).ToList();
        if (open.Count == 0)
        {
            return (null, "No PIN is waiting in this browser: it has expired, was used, or had too many wrong tries. Ask for a new mail.");
        }

        if (open.Find(challenge => Secrets.AreEqual(Secrets.Mac(browser!, pin), challenge.PinMac)) is { } answered)
        {
            Answer(inbox, answered);
            return (answered.Intent, "");
        }

        foreach (var challenge in open)
        {
            challenge.WrongPins++;
            inbox.WrongPins.Add(now);
        }

        return (null, "That PIN is not right. Check the mail and try again.");
    }
}
