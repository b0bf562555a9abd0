using System.Text.RegularExpressions;

namespace Sso.Tests.Support;

/// <summary>A running service as its users know it, whether it is in this process or another.</summary>
/// <param name="address">Where it listens. Requests for the issuer go there, so the issuer may be any URL.</param>
public class Site(string issuer, string? address = null)
{
    private static int people;

    public string Issuer { get; } = issuer;
    public string Address { get; } = address ?? issuer;

    /// <summary>The super-admin <c>admin@example.com</c>, who signs in when first needed.</summary>
    public Admin Admin => LazyInitializer.EnsureInitialized(ref field, () => new Admin(this));

    /// <summary>Replaces the local mailbox as the source of mail (newest first), for a service that sends it elsewhere.</summary>
    public Func<string, Task<IReadOnlyList<Mail>>>? MailSource { get; set; }

    /// <summary>A client without cookies.</summary>
    public UserAgent NewAgent() => new(this);

    /// <summary>Someone with an address that nobody else has, and no account yet.</summary>
    public Person NewPerson(string name = "user", string domain = "example.com") =>
        new(this, $"{name}{Interlocked.Increment(ref people)}@{domain}");

    /// <summary>Registers an app, open to all unless <paramref name="fields"/> say otherwise.</summary>
    public Task<TestApp> NewApp(object? fields = null) => Admin.CreateApp(fields);

    /// <summary>Newest first.</summary>
    public async Task<IReadOnlyList<Mail>> MailTo(string address) => MailSource is { } source
        ? await source(address)
        : [.. (await NewAgent().Get($"/dev/mail.json?to={Uri.EscapeDataString(address)}")).Expect(200).Json.AsArray()
            .Select(mail => new Mail((string)mail!["to"]!, (string)mail["subject"]!, (string)mail["text"]!, (string)mail["html"]!))];

    /// <summary>The newest mail whose subject or text holds these words, once there is one.</summary>
    public Task<Mail> WaitForMail(string address, string words = "") => TestRun.Eventually(
        async () => (await MailTo(address)).FirstOrDefault(
            mail => $"{mail.Subject}\n{mail.Text}".Contains(words, StringComparison.OrdinalIgnoreCase)),
        $"a mail to {address} about \"{words}\"");

    /// <summary>What may explain an unexpected answer.</summary>
    public virtual string Diagnosis() => "";
}

public sealed record Mail(string To, string Subject, string Text, string Html)
{
    public string Link => Find(@"(https?://\S+)");
    public string Pin => Find(@"Your PIN: (\d{6})");

    private string Find(string pattern) =>
        Regex.Match(Text, pattern)
            is { Success: true } match ? match.Groups[1].Value : throw new InvalidOperationException($"No /{pattern}/ in:\n{Text}");
}
