using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using Sso.StandIns;

namespace Sso.Tests.CookieSso;

/// <summary>Chromium over HTTPS. Every name under .test leads to one loopback server, which forwards the service's.</summary>
public sealed class ParentDomainTests
{
    private const string Issuer = "https://sso.corp.test";

    private const string AllChecks = """
        async (sso) => {
          const embed = (tag, path, answer) => new Promise((resolve) => {
            const element = Object.assign(document.createElement(tag), { src: sso + path, onerror: () => resolve("refused") });
            answer(element, resolve);
            document.body.append(element);
          });
          const who = (check) => check.isValid ? check.user.email : "nobody";
          return [
            await embed("img", `/session-check.png?${Math.random()}`, (image, resolve) => image.onload = () => resolve("pixel")),
            await embed("script", "/api/sso/validate?callback=show", (_, resolve) => window.show = (check) => resolve(who(check))),
            await fetch(`${sso}/api/public/session`, { credentials: "include" }).then((reply) => reply.json()).then(who, () => "refused"),
            location.host === "other.test" ? "" : await embed("iframe", "/session-bridge.html", (_, resolve) =>
              window.onmessage = ({ origin, data }) => resolve(origin === sso && data.type === "SESSION_INFO" ? who(data.payload) : "wrong")),
          ].join(" ").trim();
        }
        """;

    [Fact]
    public async Task A_sibling_app_sees_the_shared_cookie_and_every_kind_of_check_and_a_stranger_sees_nothing()
    {
        await using var service = await TestService.Start(("Sso__Issuer", Issuer), ("Sso__Cookie__Domain", "corp.test"));
        using var certificate = LoopbackCertificate.Create();
        await using var front = await LoopbackServer.Start(
            services => services.AddHttpForwarder(),
            app =>
            {
                app.MapForwarder("/{**path}", service.Address).RequireHost("sso.corp.test");
                app.MapFallback((HttpRequest request) => Results.Text($"<p>Cookies: [{string.Join(' ', request.Cookies.Keys)}]", "text/html"));
            },
            listen => listen.UseHttps(certificate));
        await using var browser = await Chromium.Launch($"--host-resolver-rules=MAP *.test 127.0.0.1:{front.Address.Port}, MAP * ~NOTFOUND");
        var profile = await browser.NewContextAsync(new() { IgnoreHTTPSErrors = true });
        profile.SetDefaultTimeout((float)TestRun.Patience.TotalMilliseconds);
        await service.NewApp(new { redirect_uris = new[] { "https://wiki.corp.test/callback" }, legacy = new[] { "jsonp" } });
        var ann = service.NewPerson();

        var page = await profile.Open($"{Issuer}/login?redirect=https://wiki.corp.test/");
        await ann.SignInAt(page);
        await page.Shows("Cookies: [sso_token]");
        Assert.Equal($"pixel {ann.Email} {ann.Email} {ann.Email}", await Checks(page));

        var stranger = await profile.Open("https://other.test/");
        await stranger.Shows("Cookies: []");
        Assert.Equal("refused refused refused", await Checks(stranger));

        await page.EvaluateAsync($"location.href = '{Issuer}/logout?callback=https://wiki.corp.test/bye'");
        await page.Shows("Cookies: []");
        Assert.Equal("refused nobody nobody nobody", await Checks(page));

        static Task<string> Checks(IPage page) => page.EvaluateAsync<string>(AllChecks, Issuer).WaitAsync(TestRun.Patience);
    }
}
