using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace Sso.Tests.Support;

/// <summary>The system's Chromium (SSO_CHROMIUM, or on the PATH): one process for the run, and a fresh profile for each person.</summary>
public static class Chromium
{
    // This replaces Playwright's list, so it repeats what matters of that. The WebUI features start a renderer for each window's toolbar.
    private const string UnwantedFeatures = "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
        + "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,ThirdPartyStoragePartitioning,AvoidCorsURLLoaderRestartOnRedirect,"
        + "OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,"
        + "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,WebUIReloadButton,SpareRendererForSitePerProcess";

    private static readonly Lazy<string> Axe = new(() => new BundledAxeScriptProvider().GetScript());
    private static readonly Lazy<Task<IPlaywright>> Driver = new(Playwright.CreateAsync);
    private static readonly Lazy<Task<IBrowser>> Shared = new(() => Launch());

    /// <summary>Skips the test when there is no browser; in CI, fails it.</summary>
    public static string Require() => Environment.GetEnvironmentVariable("SSO_CHROMIUM") is { Length: > 0 } path
        ? path
        : TestRun.RequireTool("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "msedge");

    /// <summary>A profile with no cookies. Dispose it to close its tabs.</summary>
    public static async Task<IBrowserContext> NewProfile(BrowserNewContextOptions? options = null)
    {
        Require();
        var profile = await (await Shared.Value).NewContextAsync(options);
        profile.SetDefaultTimeout((float)TestRun.Patience.TotalMilliseconds);
        return profile;
    }

    /// <summary>A browser of the test's own, for other flags. It finds no host but loopback, unless a flag maps one.</summary>
    public static async Task<IBrowser> Launch(params string[] flags)
    {
        var path = Require();
        Assertions.SetDefaultExpectTimeout((float)TestRun.Patience.TotalMilliseconds);
        return await (await Driver.Value).Chromium.LaunchAsync(new()
        {
            ExecutablePath = path,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync",
                "--no-proxy-server", $"--disable-features={UnwantedFeatures}",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1", .. flags,
            ],
        });
    }

    public static async Task<IPage> Open(this IBrowserContext profile, string url)
    {
        var page = await profile.NewPageAsync();
        await page.GotoAsync(url);
        return page;
    }

    /// <summary>Waits until the page shows this text.</summary>
    public static Task Shows(this IPage page, string text) => Assertions.Expect(page.Locator("body")).ToContainTextAsync(text);

    /// <summary>Clicks the first button or link whose name holds this text.</summary>
    public static Task Press(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name }).Or(page.GetByRole(AriaRole.Link, new() { Name = name })).First.ClickAsync();

    /// <summary>Types into the first field of this name, and presses Enter.</summary>
    public static async Task Enter(this IPage page, string field, string value)
    {
        var input = page.Locator($"input[name='{field}']:visible").First;
        await input.FillAsync(value);
        await input.PressAsync("Enter");
    }

    /// <summary>Fails if axe finds a violation.</summary>
    public static async Task AssertAccessible(this IPage page)
    {
        await page.WaitForLoadStateAsync();
        // In the page itself: Deque's runner opens another window for each check, which costs more than the check.
        await page.EvaluateAsync($"() => {{ {Axe.Value}\n}}");
        var violations = await page.EvaluateAsync<string[]>(
            "async () => (await axe.run()).violations.flatMap(rule => rule.nodes.map(node => `${rule.id}: ${rule.help}: ${node.html}`))");
        Assert.True(violations.Length == 0, $"axe objects to {page.Url}:\n{string.Join('\n', violations)}");
    }

    /// <summary>Saves the page wide and phone-sized, light and dark, if SSO_SCREENSHOTS names a folder.</summary>
    public static async Task Screenshot(this IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("SSO_SCREENSHOTS") is not { Length: > 0 } folder)
        {
            return;
        }

        var before = page.ViewportSize!;
        foreach (var (size, width, height) in new[] { ("wide", 1200, 760), ("phone", 375, 760) })
        {
            await page.SetViewportSizeAsync(width, height);
            foreach (var scheme in new[] { ColorScheme.Dark, ColorScheme.Light })
            {
                await page.EmulateMediaAsync(new() { ColorScheme = scheme });
                var path = Path.Combine(folder, $"{name}-{size}-{scheme.ToString().ToLowerInvariant()}.png");
                await page.ScreenshotAsync(new() { Path = path, FullPage = true, Caret = ScreenshotCaret.Initial });
            }
        }

        await page.SetViewportSizeAsync(before.Width, before.Height);
    }

    internal static async Task Close()
    {
        if (Shared is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await Shared.Value).CloseAsync();
        }

        if (Driver is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            (await Driver.Value).Dispose();
        }
    }
}
