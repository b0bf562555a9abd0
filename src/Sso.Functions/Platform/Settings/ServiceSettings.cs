using Azure.Data.Tables;
using MimeKit;

namespace Sso.Functions.Platform.Settings;

public sealed class StorageSettings
{
    internal StorageSettings(SettingsReader read)
    {
        ConnectionString = read.Text("Storage__ConnectionString", IsConnectionString, "a storage connection string");
        AccountName = read.Text("Storage__AccountName", IsAccountName, "a storage account's name");
        Timeout = TimeSpan.FromMilliseconds(read.Number("Storage__TimeoutMilliseconds", 3000, 60_000));
        SweepRowsPerRun = read.Number("Storage__SweepRowsPerRun", 20_000, 100_000);
        if (ConnectionString is null == AccountName is null)
        {
            read.Reject("Storage__ConnectionString", "or Sso__Storage__AccountName must be set, and only one of them.");
        }
    }

    public string? ConnectionString { get; }
    public string? AccountName { get; }
    public TimeSpan Timeout { get; }
    public int SweepRowsPerRun { get; }

    private static bool IsAccountName(string text) =>
        text.Length is >= 3 and <= 24 && text.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c));

    private static bool IsConnectionString(string text)
    {
        try
        {
            return new TableServiceClient(text).Uri is not null;
        }
        catch (Exception e) when (e is FormatException or InvalidOperationException or ArgumentException)
        {
            return false;
        }
    }
}

public sealed class KeyVaultSettings
{
    internal KeyVaultSettings(SettingsReader read)
    {
        Uri = read.Url("KeyVault__Uri");
        KeyName = read.Text("KeyVault__KeyName", text => text.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'), "letters, digits and hyphens")
            ?? "sso-signing";
        if (Uri is { Scheme: "http" })
        {
            read.Reject("KeyVault__Uri", "must be an https:// URL.");
        }
    }

    public Uri? Uri { get; }
    public string KeyName { get; }
}

public sealed class MailSettings
{
    internal MailSettings(SettingsReader read)
    {
        From = read.Text("Mail__From", IsMailbox, "a mail address, with or without a name");
        SmtpUrl =
            read.Text("Mail__SmtpUrl", IsSmtpUrl, "an smtp:// or smtps:// URL, with its user and password percent-encoded") is { } url ? new Uri(url) : null;
        AcsEndpoint = read.Url("Mail__AcsEndpoint");
        AcsAccessKey = read.Text("Mail__AcsAccessKey", text => System.Buffers.Text.Base64.IsValid(text), "the Base64 key from Communication Services");
        if (SmtpUrl is not null && AcsEndpoint is not null)
        {
            read.Reject("Mail__SmtpUrl", "and Sso__Mail__AcsEndpoint are both set. Choose one.");
        }

        if (IsConfigured && From is null)
        {
            read.Reject("Mail__From", "must be set along with a mail service.");
        }
    }

    public string? From { get; }
    public Uri? SmtpUrl { get; }
    public Uri? AcsEndpoint { get; }
    public string? AcsAccessKey { get; }
    public bool IsConfigured => SmtpUrl is not null || AcsEndpoint is not null;

    private static bool IsMailbox(string text) => MailboxAddress.TryParse(text, out var mailbox) && mailbox.Domain.Length > 0;

    private static bool IsSmtpUrl(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "smtp" or "smtps", Host.Length: > 0, Query: "", Fragment: "" };
}
