using Microsoft.Extensions.DependencyInjection;
using Sso.Functions.Hosting;
using Sso.Functions.Platform.Settings;
using Sso.Functions.Platform.Storage;
using Sso.StandIns;

namespace Sso.Tests.Deployment;

public sealed class TemplateTests
{
    private const string SmtpUrl = "smtp://user:smtp-secret@mail.example:587";

    [Fact]
    public async Task An_admin_and_a_mail_server_are_enough_to_start_the_app()
    {
        var azure = await Provisioned.With(new() { ["SSO_ADMIN_EMAILS"] = "ann@example.com, bob@example.com", ["SSO_MAIL"] = SmtpUrl });

        var settings = StartWith(azure);

        Assert.Equal("https://sso.apps.example", settings.Issuer);
        Assert.Equal(["ann@example.com", "bob@example.com"], settings.AdminEmails);
        Assert.Equal((new Uri(SmtpUrl).AbsoluteUri, "ann@example.com"), (settings.Mail.SmtpUrl?.AbsoluteUri, settings.Mail.From));
        Assert.Equal((Provisioned.ClientId, "CLIENT-IP"), (settings.ManagedIdentityClientId, settings.Network.ClientIpHeader));
        Assert.All(PublishedApp.RuntimeSettings, setting => Assert.Equal(setting.Value, azure.AppSettings[setting.Key]));
        Assert.Empty(azure.All("Microsoft.Communication/communicationServices"));
        Assert.EndsWith($"/{settings.KeyVault.KeyName}", $"{azure.All("Microsoft.KeyVault/vaults/keys").Single()["name"]}");
        Assert.EndsWith($"/{WorkQueue.Name}", $"{azure.All("Microsoft.Storage/storageAccounts/queueServices/queues").Single()["name"]}");
        Assert.False((bool)azure.Properties("Microsoft.Storage/storageAccounts")["allowSharedKeyAccess"]!);
        var rotation = azure.Properties("Microsoft.KeyVault/vaults/keys")["rotationPolicy"]!.ToJsonString();
        Assert.Contains("rotate", rotation);
        Assert.DoesNotContain("expiry", rotation, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task Every_option_reaches_the_app_or_the_platform()
    {
        var azure = await Provisioned.With(new()
        {
            ["SSO_ADMIN_EMAILS"] = "ann@example.com",
            ["SSO_MAIL"] = "acs",
            ["SSO_DOMAIN"] = "sso.example.com",
            ["SSO_CORS_ORIGINS"] = "https://a.example, https://b.example",
            ["SSO_ALWAYS_READY"] = "2",
            ["SSO_GOOGLE_CLIENT_ID"] = "google-id",
            ["SSO_GOOGLE_CLIENT_SECRET"] = "google-secret",
            ["SSO_SETTINGS"] = """
                {"Sso__SignUp__Enabled": false, "Sso__Lifetimes__SessionDays": 7,
                 "Sso__Providers__corp__ClientId": "corp-id", "Sso__Providers__corp__Authority": "https://id.example"}
                """,
            ["SSO_SECRETS"] = """{"Sso__Providers__corp__ClientSecret": "corp-secret"}""",
        });

        var settings = StartWith(azure);

        Assert.Equal("https://sso.example.com", settings.Issuer);
        Assert.Equal((new Uri("https://acs.example"), "DoNotReply@acs.example"), (settings.Mail.AcsEndpoint, settings.Mail.From));
        Assert.Equal(["corp-secret", "google-secret"], settings.Providers.Select(provider => provider.ClientSecret).Order());
        Assert.Equal((false, TimeSpan.FromDays(7)), (settings.SignIn.SignUpEnabled, settings.Lifetimes.Session));
        Assert.Single(azure.All("Microsoft.Web/sites/certificates"));
        var site = azure.Properties("Microsoft.Web/sites");
        Assert.Equal("""["https://a.example","https://b.example"]""", site["siteConfig"]!["cors"]!["allowedOrigins"]!.ToJsonString());
        Assert.Equal(2, (int)site["functionAppConfig"]!["scaleAndConcurrency"]!["alwaysReady"]![0]!["instanceCount"]!);
    }

    /// <summary>The checks of start-up. Each throws on a setting that is missing or bad.</summary>
    private static SsoSettings StartWith(Provisioned azure)
    {
        var settings = Configured.From(azure.Environment);
        new ServiceCollection().AddKeyVault(settings).AddMailSender(settings);
        Assert.All(azure.AppSettings.Keys.Where(name => name.StartsWith("Sso")), name => Assert.Contains(name, settings.Names));
        Assert.All(azure.AppSettings.Values, value => Assert.DoesNotContain("-secret", value));
        return settings;
    }
}
