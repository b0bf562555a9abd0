namespace Sso.Functions.Identity.Challenges;

/// <summary>One address's open challenges and recent failures. In one row, a guess and its counting are one write.</summary>
public sealed class Inbox : Document
{
    public static readonly TimeSpan PinWindow = TimeSpan.FromDays(1);
    public static readonly TimeSpan PasswordWindow = TimeSpan.FromMinutes(15);
    public static readonly TimeSpan MailWindow = TimeSpan.FromHours(1);

    public List<Challenge> Challenges { get; set; } = [];
    public List<DateTimeOffset> WrongPins { get; set; } = [];
    public List<DateTimeOffset> WrongPasswords { get; set; } = [];
    public List<MailSent> Mails { get; set; } = [];

    public override DateTimeOffset? SweepAt() => Challenges.Select(challenge => challenge.ExpiresAt())
        .Concat(WrongPins.Select(time => time + PinWindow))
        .Concat(WrongPasswords.Select(time => time + PasswordWindow))
        .Concat(Mails.Select(mail => mail.At + MailWindow))
        .Append(DateTimeOffset.UnixEpoch).Max();

    internal Inbox WithoutExpired(DateTimeOffset now)
    {
        Challenges.RemoveAll(challenge => challenge.ExpiresAt() <= now);
        WrongPins.RemoveAll(time => time + PinWindow <= now);
        WrongPasswords.RemoveAll(time => time + PasswordWindow <= now);
        Mails.RemoveAll(mail => mail.At + MailWindow <= now);
        return this;
    }
}

public sealed record MailSent(DateTimeOffset At, string Network);

/// <summary>Every address has an inbox, with or without an account, so nothing here tells the two apart.</summary>
[Singleton]
public sealed class Inboxes(StorageClients storage, TimeProvider time)
{
    internal const string TableName = "inboxes";

    private readonly Table<Inbox> table = new(storage, TableName, StoredJson.Default.Inbox);

    public static string IdOf(string address) => Secrets.Hash($"inbox\n{address}");

    public Task<Inbox?> Find(string id) => table.Find(RowKey.Alone(id));

    public Task<T> Change<T>(string address, Func<Inbox, T> change, Inbox? known = null) =>
        table.Change(RowKey.Alone(IdOf(address)), () => new(), inbox => change(inbox.WithoutExpired(time.GetUtcNow())), known);
}
