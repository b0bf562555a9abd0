using System.Globalization;
using System.Security.Cryptography;

namespace Sso.Functions.Identity.Challenges;

/// <summary>Opens a challenge and mails it, within the request, since someone is waiting.</summary>
[Singleton]
public sealed class ChallengeMails(Inboxes inboxes, Mailer mailer, SsoSettings settings, TimeProvider time)
{
    private const int MostChallenges = 50;
    private static readonly TimeSpan QuarterHour = TimeSpan.FromMinutes(15);

    /// <param name="browser">The secret in the asking browser's cookie.</param>
    /// <param name="write">Writes the mail around the link's URL and the PIN.</param>
    public async Task Send(Intent intent, string browser, Caller caller, Func<string, string, Letter> write)
    {
        var (now, secret) = (time.GetUtcNow(), Secrets.New());
        var pin = RandomNumberGenerator.GetInt32(1_000_000).ToString("D6", CultureInfo.InvariantCulture);
        var sent = new MailSent(now, caller.Network);
        await inboxes.Change(intent.Address, inbox =>
        {
            Count(inbox, sent);
            var challenge = new Challenge
            {
                Intent = intent,
                BrowserHash = Secrets.Hash(browser),
                LinkHash = Secrets.Hash(secret),
                PinMac = Secrets.Mac(browser, pin),
                LinkExpiresAt = now + settings.Lifetimes.Link,
                PinExpiresAt = now + settings.Lifetimes.Pin,
            };
            return inbox.Challenges = [.. inbox.Challenges.TakeLast(MostChallenges - 1), challenge];
        });
        try
        {
            await mailer.Send(intent.Address, write($"{settings.Issuer}/api/public/magic-login?token={Inboxes.IdOf(intent.Address)}.{secret}", pin));
        }
        catch (UnavailableException)
        {
            // Trying again during an outage must not use up the address's mails.
            await inboxes.Change(intent.Address, inbox => inbox.Mails.Remove(sent));
            throw;
        }
    }

    private void Count(Inbox inbox, MailSent mail)
    {
        if (settings.RateLimits is not { Enabled: true } limits)
        {
            return;
        }

        var fromHere = inbox.Mails.Where(earlier => earlier.Network == mail.Network && earlier.At + QuarterHour > mail.At).ToList();
        var freeAt = fromHere.Count >= limits.MailsPerQuarterHour ? fromHere[0].At + QuarterHour
            : inbox.Mails.Count >= limits.MailsPerHour ? inbox.Mails[0].At + Inbox.MailWindow
            : mail.At;
        if (freeAt > mail.At)
        {
            throw Refusal.TooMany("We have sent this address several mails already. Use one of those, or try again later.", freeAt - mail.At);
        }

        inbox.Mails.Add(mail);
    }
}
