using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Sso.Functions.Platform.Mail;

namespace Sso.Local.Mail;

public sealed record StoredMail(string To, string Subject, string Text, string Html, DateTimeOffset SentAt);

/// <summary>Keeps the latest mails as files, one each, so that instances with the same data folder share them.</summary>
public sealed class Mailbox(string dataFolder, TimeProvider time) : IMailSender
{
    public const int Capacity = 1000;
    private const int SendsPerTrim = 50;

    private readonly string folder = SharedFiles.CreateFolder(Path.Combine(dataFolder, "mail"));
    private int sent;

    public Task Send(OutgoingMail mail)
    {
        var stored = new StoredMail(mail.To, mail.Subject, mail.Text, mail.Html, time.GetUtcNow());
        // The name sorts by arrival and tells the recipient, so a search opens only the files that it returns.
        var name = $"{DateTime.UtcNow.Ticks}-{Guid.NewGuid():N}-{Tag(mail.To)}.json";
        try
        {
            SharedFiles.Write(
                Path.Combine(SharedFiles.CreateFolder(folder), name), JsonSerializer.Serialize(stored, JsonSerializerOptions.Web));
            if (Interlocked.Increment(ref sent) % SendsPerTrim == 1)
            {
                Files(null).Skip(Capacity).ToList().ForEach(File.Delete);
            }

            return Task.CompletedTask;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UnavailableException("mailbox", e);
        }
    }

    /// <summary>Newest first.</summary>
    /// <param name="to">Null for everyone's.</param>
    public IEnumerable<StoredMail> Read(string? to = null) => Files(to).Take(Capacity).Select(Open).OfType<StoredMail>();

    private static string Tag(string address) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(address.Trim().ToLowerInvariant())), 0, 8);

    private static StoredMail? Open(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<StoredMail>(File.ReadAllText(path), JsonSerializerOptions.Web);
        }
        catch (Exception e) when (e is FileNotFoundException or JsonException)
        {
            return null;
        }
    }

    private IEnumerable<string> Files(string? to) =>
        Directory.EnumerateFiles(SharedFiles.CreateFolder(folder), $"*{(to is null ? "" : Tag(to))}.json")
            .OrderDescending(StringComparer.Ordinal);
}
