using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using Sso.Functions.Hosting;
using Sso.Functions.Platform.Settings;

namespace Sso.Tests.Deployment;

public sealed class SettingsTests
{
    [Fact]
    public void The_manual_lists_every_setting_and_no_other()
    {
        var read = Configured.With(("Sso__Providers__NAME__ClientId", "")).Names;
        var listed = Find("docs/settings.md", @"(?m)^\| `(Sso__\w+)`").ToList();

        Assert.Empty(read.Except(listed));
        Assert.Empty(listed.Except(read));
    }

    [Fact]
    public void The_manual_names_every_azd_variable() =>
        Assert.Empty(Find("infra/main.parameters.json", @"\$\{(SSO_\w+)\}").Except(Find("docs/deploying.md", @"`(SSO_\w+)`")));

    [Fact]
    public void The_sample_file_holds_only_settings_that_are_read()
    {
        var sample = JsonNode.Parse(Read("local.settings.sample.json"))!["Values"].Deserialize<Dictionary<string, string>>()!;

        Assert.Empty(sample.Keys.Except(Configured.With([.. sample.Select(setting => (setting.Key, setting.Value))]).Names));
    }

    [Theory]
    [InlineData("Sso__Mail__SmtpUrl", "mail.example:587?hunter2")]
    [InlineData("Sso__Mail__AcsAccessKey", "hunter2!")]
    [InlineData("Sso__Mail__AcsAccessKey", "@Microsoft.KeyVault(SecretUri=https://vault.example/secrets/key/)")]
    [InlineData("Sso__Mail__AcsEndpoint", "http://acs.example")]
    [InlineData("Sso__KeyVault__Uri", "http://localhost:8443")]
    [InlineData("Sso__Lifetimes__SessionDays", "-7")]
    [InlineData("Sso__SignUp__Enable", "false")]
    public void A_bad_setting_is_named_and_its_value_is_not(string name, string value)
    {
        var refusal = Assert.Throws<SettingsException>(() => Configured.With((name, value)));

        Assert.StartsWith($"{name} ", refusal.Message);
        Assert.DoesNotContain(value, refusal.Message);
    }

    [Fact]
    public void No_identity_token_is_sent_over_plain_http()
    {
        var settings = Configured.With(("Sso__Mail__From", "sso@example.com"), ("Sso__Mail__AcsEndpoint", "http://localhost:8080"));

        Assert.StartsWith("Sso__Mail__AcsAccessKey", Assert.Throws<SettingsException>(() => new ServiceCollection().AddMailSender(settings)).Message);
    }

    [Fact]
    public void Off_Azure_no_credential_is_made_that_could_turn_to_the_metadata_address()
    {
        Assert.SkipUnless(Environment.GetEnvironmentVariable("IDENTITY_ENDPOINT") is null, "This machine has a managed identity.");
        using var services = new ServiceCollection().AddManagedIdentity(Configured.With()).BuildServiceProvider();

        Assert.StartsWith("IDENTITY_ENDPOINT", Assert.Throws<SettingsException>(services.GetService<Azure.Core.TokenCredential>).Message);
    }

    private static string Read(string file) => File.ReadAllText(Path.Combine(TestRun.Repository, file));

    private static IEnumerable<string> Find(string file, string pattern) => Regex.Matches(Read(file), pattern).Select(match => match.Groups[1].Value);
}
