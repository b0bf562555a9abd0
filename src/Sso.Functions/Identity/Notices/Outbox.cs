using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Identity.Notices;

/// <summary>Delivers a user's notices, at least once each. A queue message says only whose outbox to look in.</summary>
[Singleton]
public sealed partial class Outbox(
    UserStore users, WorkQueue queue, Mailer mailer, BackChannel backChannel, SsoMetrics metrics, TimeProvider time, ILogger<Outbox> logger)
{
    private static readonly TimeSpan Patience = TimeSpan.FromHours(24);

    public async Task Deliver(string userId)
    {
        if (await users.FindEvenIfDeleted(userId) is not { Outbox.Count: > 0 } user)
        {
            return;
        }

        // Moving the due time on first is a lease: a second message for this user finds nothing to send.
        var now = time.GetUtcNow();
        List<Notice> due = [];
        user = await users.Save(userId, user, latest =>
        {
            due = [.. latest!.Outbox.Where(notice => (notice.DueAt ?? now) <= now)];
            due.ForEach(notice => notice.DueAt = now + BackOff(notice.Tries++));
            return latest;
        });
        var finished = (await Task.WhenAll(due.Select(async notice => await TryFinish(notice, now) ? notice.Id : null))).ToHashSet();
        user = await users.Save(userId, user, latest =>
        {
            latest!.Outbox.RemoveAll(notice => finished.Contains(notice.Id));
            return latest;
        });
        if (user.Outbox.Min(notice => notice.DueAt) is { } next)
        {
            await queue.Send(userId, TimeSpan.FromSeconds(Math.Max(1, Math.Ceiling((next - time.GetUtcNow()).TotalSeconds))));
        }
    }

    private static TimeSpan BackOff(int tries) => TimeSpan.FromSeconds(Math.Min(30 * Math.Pow(2, tries), 3600));

    private async Task<bool> TryFinish(Notice notice, DateTimeOffset now)
    {
        var kind = notice.Logout is null ? "mail" : "back-channel logout";
        try
        {
            await (notice.Logout is { } logout ? backChannel.Send(logout) : mailer.Send(notice.To!, notice.Letter!));
            return true;
        }
        catch (UnavailableException e) when (now - notice.CreatedAt < Patience)
        {
            LogWillRetry(kind, notice.Id, notice.Tries, e);
            return false;
        }
        catch (UnavailableException e)
        {
            metrics.Failed("notice");
            LogFailed(kind, notice.Id, notice.Tries, e);
            return true;
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Kind} {NoticeId} was not delivered on try {Tries}, and will be tried again.")]
    private partial void LogWillRetry(string kind, string noticeId, int tries, Exception exception);

    [LoggerMessage(LogLevel.Error, "The {Kind} {NoticeId} failed for good after {Tries} tries.")]
    private partial void LogFailed(string kind, string noticeId, int tries, Exception exception);
}
