using Microsoft.Playwright;

namespace Sso.Tests.Clients;

/// <summary>Over HTTPS, where the cookies are SameSite=None, so that only the browser's third-party rule withholds them.</summary>
public sealed class ThirdPartyCookieTests
{
    [Fact]
    public async Task Where_the_browser_withholds_cookies_the_client_says_so_instead_of_redirecting_for_ever()
    {
        await using var browser = await Chromium.NewProfile(new() { IgnoreHTTPSErrors = true });
        using TlsFront front = new(), appFront = new();
        await using var service = await TestService.Start(("Sso__Issuer", $"https://sso.company.localhost:{front.Port}"));
        front.ForwardTo(new Uri(service.Address).Port);
        await using var site = await BlankSite.Start();
        appFront.ForwardTo(new Uri(site.Origin).Port);
        var (sibling, otherSite) = ($"https://app.company.localhost:{appFront.Port}", $"https://app.elsewhere.localhost:{appFront.Port}");
        await service.NewApp(new { allowed_origins = new[] { sibling, otherSite } });
        site.Html = $$"""
            <script src="{{service.Issuer}}/sso-client.js"></script>
            <script>
              const sso = new SSOClient('{{service.Issuer}}');
              sso.validateSession()
                .then(session => session.isValid ? document.body.append(`Hello, ${session.user.email}`) : sso.redirectToLogin())
                .catch(error => document.body.append(`${error.code}: ${error.message}`));
            </script>
            """;
        var ann = service.NewPerson("ann");
        var page = await browser.NewPageAsync();
        var devTools = await browser.NewCDPSessionAsync(page);
        await devTools.SendAsync("Network.enable");
        await devTools.SendAsync("Network.setCookieControls", new() { ["enableThirdPartyCookieRestriction"] = true });

        await page.GotoAsync(sibling, new() { WaitUntil = WaitUntilState.Commit });
        await ann.SignInAt(page);
        await page.Shows($"Hello, {ann.Email}");
        Assert.Equal(SameSiteAttribute.None, (await browser.CookiesAsync()).Single(cookie => cookie.Name == "__Host-sso_session").SameSite);

        var trips = 0;
        page.Request += (_, request) => trips += request.Url.StartsWith($"{service.Issuer}/login") ? 1 : 0;
        await page.GotoAsync(otherSite, new() { WaitUntil = WaitUntilState.Commit });

        await page.Shows("COOKIES_BLOCKED: This browser withholds the sign-in cookie");
        Assert.Equal(1, trips);
    }
}
