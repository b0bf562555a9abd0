using Azure.Storage.Queues;
using Sso.Functions.Platform.Storage;
using Sso.StandIns;
using Sso.StandIns.Host;
using Sso.StandIns.Mail;
using Sso.StandIns.Vault;

namespace Sso.Tests.Deployment;

/// <summary>The published app as Azure would run it: behind a host, with a vault, a managed identity and a mail server.</summary>
public sealed class Deployed : IAsyncDisposable
{
    private Task? started;

    public string Assembly { get; private set; } = "";
    public FunctionsHost Host { get; private set; } = null!;
    public VaultStandIn Vault { get; private set; } = null!;
    public LoopbackSmtp Smtp { get; private set; } = null!;
    public Site Site { get; private set; } = null!;
    public Dictionary<string, string> Settings { get; private set; } = [];
    public string Storage => Settings["Sso__Storage__ConnectionString"];

    /// <summary>Called by each test, because a skip while the fixture is made would fail them all.</summary>
    public Task EnsureStarted()
    {
        Assert.SkipUnless(System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier.EndsWith("-x64") && OperatingSystem.IsLinux(),
            "The published app runs on Linux on x64.");
        // Publishing compiles everything again, ahead of time.
        TestRun.RequireLongTests();
        return started ??= Start();
    }

    private async Task Start()
    {
        (Assembly, Host, Vault) = (await PublishedApp.SsoFunctions(), await FunctionsHost.Listen(), await VaultStandIn.Start());
        Smtp = new LoopbackSmtp(Vault.Certificate);
        Site = new Site(Host.Address.GetLeftPart(UriPartial.Authority)) { MailSource = Smtp.AsMailSource() };
        Settings = new(Vault.Environment)
        {
            ["Sso__Issuer"] = Site.Issuer,
            ["Sso__AdminEmails"] = "admin@example.com",
            ["Sso__ManagedIdentityClientId"] = Provisioned.ClientId,
            ["Sso__Storage__ConnectionString"] = await TestRun.NewStorage(),
            ["Sso__Storage__TimeoutMilliseconds"] = "60000",
            ["Sso__Mail__From"] = "sso@example.com",
            ["Sso__Mail__SmtpUrl"] = Smtp.Url,
            ["Sso__Network__ClientIpHeader"] = "CLIENT-IP",
            // The limits stay on for the smoke check, but all tests share one address.
            ["Sso__RateLimits__SignIn"] = "1000",
            ["Sso__RateLimits__Admin"] = "1000",
            ["Sso__RateLimits__Token"] = "1000",
        };
        await Host.Launch(Assembly, Settings);
        await TestRun.Eventually(async () => (await Site.NewAgent().Get("/healthz?deep=1")).Status == 200, "the published app to be healthy");
    }

    /// <summary>Does the host's part of the queue trigger.</summary>
    public async Task DeliverQueuedMessages()
    {
        var queue = new QueueClient(Storage, WorkQueue.Name, new QueueClientOptions { MessageEncoding = QueueMessageEncoding.Base64 });
        foreach (var message in (await queue.ReceiveMessagesAsync(32)).Value)
        {
            await Host.RunQueueFunction(message.Body.ToString());
            await queue.DeleteMessageAsync(message.MessageId, message.PopReceipt);
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var part in new IAsyncDisposable?[] { Host, Vault, Smtp }.OfType<IAsyncDisposable>())
        {
            await part.DisposeAsync();
        }
    }
}

internal static class SmtpInbox
{
    public static Func<string, Task<IReadOnlyList<Mail>>> AsMailSource(this LoopbackSmtp smtp) => address => Task.FromResult<IReadOnlyList<Mail>>(
        [.. smtp.To(address).Reverse().Select(message => new Mail(address, message.Subject!, message.TextBody!, message.HtmlBody!))]);
}
