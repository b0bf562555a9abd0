namespace Sso.Tests.Deployment;

/// <summary>That the check can fail. <see cref="PublishedAppTests"/> shows it passing.</summary>
public sealed class SmokeCheckTests
{
    [Fact]
    public async Task It_names_what_is_wrong_with_a_service()
    {
        await using var service = await TestService.Start(
            ("Sso__Issuer", "https://sso.example"), ("Sso__RateLimits__Enabled", "true"), ("Sso__Network__ClientIpHeader", "CLIENT-IP"));
        await using var check = new ChildProcess("node", ["scripts/smoke-check.js", service.Address]);

        Assert.Equal(1, await check.Exit());
        Assert.Contains("FAIL  the issuer is this URL: The issuer is https://sso.example.", check.Output);
        Assert.Contains("FAIL  the local mailbox", check.Output);
        Assert.Contains("A forged header is believed", check.Output);
    }
}
