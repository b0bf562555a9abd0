using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;
using MimeKit;

namespace Sso.Functions.Platform.Mail;

/// <summary>Sends through the REST API of Azure Communication Services Email.</summary>
public sealed class AcsSender : IMailSender
{
    private readonly Uri sendUrl;
    private readonly string senderAddress;
    private readonly HttpPipeline pipeline;

    public AcsSender(Uri endpoint, string from, string accessKey, TimeProvider time)
        : this(endpoint, from, new AcsSignaturePolicy(Convert.FromBase64String(accessKey), time), transport: null)
    {
    }

    public AcsSender(Uri endpoint, string from, TokenCredential credential, HttpPipelineTransport? transport = null)
        : this(endpoint, from, new BearerTokenAuthenticationPolicy(credential, "https://communication.azure.com//.default"), transport)
    {
    }

    private AcsSender(Uri endpoint, string from, HttpPipelinePolicy authentication, HttpPipelineTransport? transport)
    {
        sendUrl = new Uri(endpoint, "/emails:send?api-version=2025-09-01");
        senderAddress = MailboxAddress.Parse(from).Address;
        var options = new Options { Transport = transport ?? HttpClientTransport.Shared };
        pipeline = HttpPipelineBuilder.Build(options.WithoutRetriesOrLogs(), authentication);
    }

    public async Task Send(OutgoingMail mail)
    {
        using var patience = new CancellationTokenSource(IMailSender.Patience);
        using var request = pipeline.CreateRequest();
        request.Method = RequestMethod.Post;
        request.Uri.Reset(sendUrl);
        request.Headers.Add(HttpHeader.Common.JsonContentType);
        request.Headers.Add(HttpHeader.Common.JsonAccept);
        request.Content = RequestContent.Create(Body(mail).ToJsonString());
        try
        {
            using var response = await pipeline.SendRequestAsync(request, patience.Token);
            if (response.Status != StatusCodes.Status202Accepted)
            {
                throw new RequestFailedException(response);
            }
        }
        catch (Exception e) when (e is RequestFailedException or OperationCanceledException or IOException or AuthenticationFailedException)
        {
            throw new UnavailableException("mail service", e);
        }
    }

    private JsonObject Body(OutgoingMail mail) => new()
    {
        ["senderAddress"] = senderAddress,
        ["content"] = new JsonObject { ["subject"] = mail.Subject, ["plainText"] = mail.Text, ["html"] = mail.Html },
        ["recipients"] = new JsonObject { ["to"] = new JsonArray(new JsonObject { ["address"] = mail.To }) },
        // Tracking would rewrite sign-in links, and pass them through another service.
        ["userEngagementTrackingDisabled"] = true,
    };

    private sealed class Options : ClientOptions;
}
