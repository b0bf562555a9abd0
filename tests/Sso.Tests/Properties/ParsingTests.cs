using System.Text.Json;
using CsCheck;
using MimeKit;
using Sso.Functions.Identity;
using Sso.Functions.Identity.Apps;
using Sso.Functions.Identity.Users;
using Sso.Functions.Platform.Settings;
using Sso.Functions.Web;

namespace Sso.Tests.Properties;

public sealed class ParsingTests(ServiceFixture fixture) : AppStory(fixture)
{
    private static readonly Gen<string> Addresses = Seeded.Near("Ann@Example.com", " a+tag@example.com ", "o'neil#/?@bücher.example", "a.b@sub.example.co");

    [Fact]
    public Task An_address_has_one_spelling_which_mail_software_reads_as_that_one_mailbox() => Addresses.Holds(3000, text =>
    {
        if (EmailAddress.TryNormalize(text) is { } address)
        {
            Assert.Equal(address, EmailAddress.TryNormalize(address));
            Assert.Equal(address, EmailAddress.TryNormalize($" {address.ToUpperInvariant()}\t"));
            Assert.Matches(@"^[!-~]{3,254}\z", address);
            Assert.Equal(address, Assert.Single(InternetAddressList.Parse(address).Mailboxes).GetAddress(idnEncode: true));
        }
    });

    [Fact]
    public Task Different_local_parts_stay_different_people() => Gen.String[Gen.Char["abc019+'#/?-_"], 1, 20].Holds(500, local =>
        Assert.Equal($"{local}@example.com", EmailAddress.TryNormalize($"{local}@EXAMPLE.com")));

    [Fact]
    public Task A_redirect_URI_matches_only_itself() => Seeded.Near("https://app.example/cb?t=1").Holds(3000, uri =>
        Assert.Equal(uri == "https://app.example/cb?t=1", WebAddress.Matches("https://app.example/cb?t=1", uri)));

    [Fact]
    public Task A_loopback_URI_without_a_port_lets_only_the_port_vary() => Seeded.Near("http://127.0.0.1:5000/cb", "http://127.0.0.1/cb").Holds(3000, uri =>
    {
        var port = uri.StartsWith("http://127.0.0.1") && uri.EndsWith("/cb", StringComparison.Ordinal) ? uri[16..^3] : "other";
        var isOnlyAPort = port is "" || (port is [':', .. { Length: > 0 and <= 5 } digits] && digits.All(char.IsAsciiDigit) && int.Parse(digits) <= 65535);
        Assert.Equal(isOnlyAPort, WebAddress.Matches("http://127.0.0.1/cb", uri));
    });

    [Theory]
    [InlineData("https://1.", null)]
    [InlineData("https://0x7f.1/", null)]
    [InlineData("https://010.0.0.1/", null)]
    [InlineData("https://10.0.0.1./", null)]
    [InlineData("https://10.0.0.1/", "https://10.0.0.1")]
    [InlineData("https://1.app2/", "https://1.app2")]
    public void A_host_that_ends_in_a_number_must_be_a_plain_IPv4_address(string url, string? origin) => Assert.Equal(origin, WebAddress.OriginOf(url));

    // Node parses URLs by the WHATWG standard, as browsers do. It only parses them.
    [Fact]
    public async Task A_browser_would_go_to_the_very_origin_that_a_URL_was_accepted_for()
    {
        var settings = Service.Get<SsoSettings>();
        Dictionary<string, string> accepted = [];
        string[] good = ["https://app.example/a?b#c", "https://app.example", "HTTPS://App.Example:443/", "http://[::1]:80/", "https://app.example.other.test", "/account?a=b", "/a", Service.Issuer + "/a"];
        await Seeded.Near(good).Holds(5000, url =>
        {
            if (Destinations.LocalUrl(url, settings) is { } local)
            {
                accepted[local] = Service.Issuer;
            }
            else if (WebAddress.OriginOf(url) is { } origin)
            {
                accepted[Url.ToAscii(url)] = origin;
            }
        });

        // A URL that a browser cannot parse leads nowhere.
        const string Script = "for (const [url, origin] of Object.entries(JSON.parse(fs.readFileSync(0, 'utf8'))))"
            + " if (URL.canParse(url, process.argv[1]) && new URL(url, process.argv[1]).origin !== origin) console.log(url, origin)";
        await using var node = new ChildProcess("node", ["-e", Script, Service.Issuer]);
        await node.Input.WriteAsync(JsonSerializer.Serialize(accepted));
        node.Input.Close();

        Assert.Equal((0, ""), (await node.Exit(), node.Output));
        Assert.True(accepted.Count > 300, $"Only {accepted.Count} URLs were accepted.");
    }

    [Fact]
    public Task An_id_comes_back_out_of_the_secret_that_carries_it() => Gen.String[Gen.Char['!', '~'], 1, 64].Holds(1000, id =>
        Assert.Equal([id, "grant", "secret"], Ids.Split(Ids.Join(id, "grant", "secret"), 2)!));

    [Fact]
    public async Task A_token_code_or_cookie_with_a_slip_in_it_opens_nothing_and_spends_nothing()
    {
        var (tokens, code) = (await Wiki.SignIn(Ann), await Wiki.GetCode(Ann));
        var cookie = Ann.Cookie("sso_session")!;

        await Slipped(code).Holds(60, async text => (await Wiki.Exchange(text)).Expect(400));
        await Slipped(tokens.RefreshToken).Holds(60, async text => (await Wiki.Refresh(text)).Expect(400));
        await Slipped(tokens.AccessToken).Holds(100, async text => Assert.False(await Wiki.IsActive(text)));
        await Slipped(cookie).Holds(60, async text =>
            (await Service.NewAgent().Get("/api/public/session", ("Cookie", $"sso_session={Uri.EscapeDataString(text)}"))).Expect(401));

        (await Wiki.Exchange(code)).Expect(200);
        (await Wiki.Refresh(tokens)).Expect(200);
        Assert.True(await Ann.IsSignedIn());

        static Gen<string> Slipped(string good) => Seeded.Slips.Select(slip => slip.In(good)).Where(text => text != good && text != "");
    }
}
