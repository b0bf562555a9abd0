using Microsoft.Playwright;

namespace Sso.Tests.Clients;

/// <summary>The service at https://sso.localhost and an app at http://localhost: two sites, with cookies that are SameSite=None.</summary>
public sealed class ThirdPartyCookieTests
{
    [Fact]
    public async Task Where_the_browser_withholds_cookies_the_client_says_so_instead_of_redirecting_for_ever()
    {
        await using var browser = await Chromium.NewProfile(new() { IgnoreHTTPSErrors = true });
        using var front = new TlsFront();
        await using var service = await TestService.Start(("Sso__Issuer", $"https://sso.localhost:{front.Port}"));
        front.ForwardTo(new Uri(service.Address).Port);
        await using var site = await BlankSite.Start();
        await service.NewApp(new { allowed_origins = new[] { site.Origin } });
        site.Html = $$"""
            <script src="{{service.Issuer}}/sso-client.js"></script>
            <script>
              const sso = new SSOClient('{{service.Issuer}}');
              sso.validateSession()
                .then(session => session.isValid ? document.body.append(session.user.email) : sso.redirectToLogin())
                .catch(error => document.body.append(`${error.code}: ${error.message}`));
            </script>
            """;
        var ann = service.NewPerson("ann");
        var page = await browser.NewPageAsync();
        var devTools = await browser.NewCDPSessionAsync(page);
        await devTools.SendAsync("Network.enable");

        await BlockThirdPartyCookies(devTools, false);
        await page.GotoAsync(site.Origin, new() { WaitUntil = WaitUntilState.Commit });
        await ann.SignInAt(page);
        await page.Shows(ann.Email);

        var trips = 0;
        page.Request += (_, request) => trips += request.Url.StartsWith($"{service.Issuer}/login") ? 1 : 0;
        await BlockThirdPartyCookies(devTools, true);
        await page.ReloadAsync(new() { WaitUntil = WaitUntilState.Commit });

        await page.Shows("COOKIES_BLOCKED: This browser withholds the sign-in cookie");
        Assert.Equal(1, trips);
    }

    private static Task BlockThirdPartyCookies(ICDPSession devTools, bool block) => devTools.SendAsync("Network.setCookieControls", new()
    {
        ["enableThirdPartyCookieRestriction"] = block,
        ["disableThirdPartyCookieMetadata"] = true,
        ["disableThirdPartyCookieHeuristics"] = true,
    });
}
