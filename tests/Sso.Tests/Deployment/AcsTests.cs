using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json;
using Azure.Core.Pipeline;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;
using Sso.Functions.Platform;
using Sso.Functions.Platform.Mail;
using Sso.StandIns;
using Sso.StandIns.Vault;

namespace Sso.Tests.Deployment;

public sealed class AcsTests
{
    private const string From = "DoNotReply@example.com";
    private static readonly string Key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(64));
    private static readonly OutgoingMail Greeting = new("ann@example.com", "Hello Ann", "Your PIN: 123456\n", "Your PIN: 123456");

    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2030, 1, 2, 3, 4, 5, TimeSpan.Zero));
    private readonly ConcurrentQueue<SendRequest> requests = new();
    private int status = 202;

    [Fact]
    public async Task The_request_is_the_official_clients_down_to_its_signature()
    {
        await using var acs = await LoopbackServer.Start(Answer);

        await new AcsSender(acs.Address, $"Sign-On <{From}>", Key, clock).Send(Greeting);
        var mail = JsonSerializer.Serialize(new { From, Greeting.To, Greeting.Subject, Greeting.Text, Greeting.Html });
        await Node.Run("acs-send.js", [acs.Address.ToString(), Key, clock.GetUtcNow().ToString("o"), mail]);

        Assert.Equal(2, requests.Count);
        Assert.StartsWith("HMAC-SHA256 ", requests.Last().Authorization);
        Assert.Equal(requests.Last(), requests.First());
    }

    [Fact]
    public async Task Without_a_key_it_sends_the_managed_identitys_token()
    {
        var (certificate, identity) = (LoopbackCertificate.Create(), new IdentityStandIn());
        await using var acs = await LoopbackServer.Start(Answer, listen => listen.UseHttps(certificate));
        var mail = Greeting with { To = "o'hara+#/?@example.com", Html = "<p>Héllo</p>" };

        await new AcsSender(acs.Address, From, identity, new HttpClientTransport(LoopbackCertificate.Trusting(certificate))).Send(mail);

        var request = Assert.Single(requests);
        var body = JsonNode.Parse(request.Body)!;
        Assert.Equal($"Bearer {identity.Token}", request.Authorization);
        Assert.Equal(["https://communication.azure.com//.default"], identity.Audiences);
        Assert.Equal((mail.To, mail.Html), ((string?)body["recipients"]!["to"]![0]!["address"], (string?)body["content"]!["html"]));
    }

    [Theory]
    [InlineData(429)]
    [InlineData(401)]
    [InlineData(503)]
    public async Task A_refusal_is_an_outage_and_is_not_waited_out(int refusal)
    {
        await using var acs = await LoopbackServer.Start(Answer);
        status = refusal;

        var failure = await Assert.ThrowsAsync<UnavailableException>(() => new AcsSender(acs.Address, From, Key, clock).Send(Greeting));

        Assert.Equal(refusal, Assert.IsType<Azure.RequestFailedException>(failure.InnerException).Status);
        Assert.Single(requests);
    }

    private async Task Answer(HttpContext http)
    {
        var (request, headers) = (http.Request, http.Request.Headers);
        if (request.Method == "POST")
        {
            var body = await new StreamReader(request.Body).ReadToEndAsync();
            requests.Enqueue(new(
                request.Path + request.QueryString, request.ContentType,
                headers["x-ms-date"], headers["x-ms-content-sha256"], headers.Authorization, body));
            http.Response.StatusCode = status;
            http.Response.Headers.RetryAfter = "3600";
            http.Response.Headers["Operation-Location"] = $"{request.Scheme}://{request.Host}/emails/operations/1";
        }

        await http.Response.WriteAsJsonAsync(new { id = "1", status = request.Method == "POST" ? "Running" : "Succeeded" });
    }

    private sealed record SendRequest(string Url, string? ContentType, string? Date, string? BodyHash, string? Authorization, string Body);
}
