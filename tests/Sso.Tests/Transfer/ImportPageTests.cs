using System.Text;
using Microsoft.Playwright;

namespace Sso.Tests.Transfer;

public sealed class ImportPageTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task An_admin_previews_and_imports_a_sheet_then_restores_the_backup_elsewhere()
    {
        await using var browser = await Chromium.NewProfile();
        var page = await OpenAsAdmin(browser, Service);
        await page.Screenshot("import-empty");
        var rows = Enumerable.Range(0, 205).Select(number => $"staff{number}@example.com;Staff {number};Sales");

        await Choose(page, "staff.csv", Encoding.UTF8.GetBytes(string.Join('\n', ["E-Mail;Name;Team", "<b>nobody</b>;No;Sales", .. rows])));

        await page.Shows("Nothing has changed yet");
        await page.Shows("205 new");
        await page.Shows("\"<b>nobody</b>\" is not a mail address");
        Assert.Null(await Admin.FindUser("staff204@"));
        await page.AssertAccessible();
        await page.Screenshot("import-preview");
        await page.ClickAsync("#start");
        await page.Shows("The import is complete. Some lines were skipped");
        Assert.NotNull(await Admin.FindUser("staff204@"));

        var download = await page.RunAndWaitForDownloadAsync(() => page.Press("Download a backup"));
        await using var fresh = await TestService.Start();
        page = await OpenAsAdmin(browser, fresh);
        await Choose(page, download.SuggestedFilename, await File.ReadAllBytesAsync(await download.PathAsync()));
        await page.Shows("replaces your own account");
        await page.ClickAsync("#start");
        await page.Shows("so you are signed out");
        await page.Shows("207 new");
        await page.AssertAccessible();
        await page.Screenshot("import-restored");
    }

    private static async Task<IPage> OpenAsAdmin(IBrowserContext browser, Site site)
    {
        var page = await browser.Open($"{site.Issuer}/console/import");
        await new Person(site, site.Admin.Email).SignInAt(page);
        await page.Shows("Download a backup");
        await page.WaitForLoadStateAsync();
        return page;
    }

    private static Task Choose(IPage page, string name, byte[] content) =>
        page.SetInputFilesAsync("#files", new FilePayload { Name = name, MimeType = "text/plain", Buffer = content });
}
