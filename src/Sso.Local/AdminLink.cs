using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Sso.Functions.Identity.Challenges;
using Sso.Functions.Identity.Users;
using Sso.Functions.Web;

namespace Sso.Local;

/// <summary>The link in the start-up banner. It stands in for a mailed one, so any second factor is still asked for.</summary>
public sealed class AdminLink(Tickets tickets, BrowserSignIn browser, RequestPipeline pipeline, SsoSettings settings)
{
    public const string Path = "/dev/admin";

    private const string Kind = "local-admin";
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);
    private static readonly EndpointAttribute Endpoint = new(Errors.Page, Callers.OwnOrigin);
    private static readonly JsonTypeInfo<string> Text = (JsonTypeInfo<string>)JsonSerializerOptions.Default.GetTypeInfo(typeof(string));

    public async Task<string> Issue(string address) => $"{settings.Issuer}{Path}?token={await tickets.Issue(Kind, address, Text, Lifetime)}";

    internal Task Follow(HttpContext http) => pipeline.Run(http, Endpoint, async () =>
    {
        var address = await tickets.Peek(Kind, http.Request.ReadQuery()["token"], Text) ?? throw ChallengeAnswers.DeadLink();
        var result =
            await browser.WithAnswer(http.Request, new Intent(Purpose.SignIn, EmailAddress.Normalize(address)), inAskingBrowser: false);
        return BrowserSignIn.GoOn(result, new Destination("/console"));
    });
}
