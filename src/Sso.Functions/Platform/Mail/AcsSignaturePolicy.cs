using System.Security.Cryptography;
using System.Text;
using Azure.Core;
using Azure.Core.Pipeline;

namespace Sso.Functions.Platform.Mail;

/// <summary>Signs a request with a Communication Services access key.</summary>
internal sealed class AcsSignaturePolicy(byte[] key, TimeProvider time) : HttpPipelineSynchronousPolicy
{
    public override void OnSendingRequest(HttpMessage message)
    {
        var (request, url) = (message.Request, message.Request.Uri.ToUri());
        using var body = new MemoryStream();
        request.Content?.WriteTo(body, message.CancellationToken);
        var bodyHash = Convert.ToBase64String(SHA256.HashData(body.ToArray()));
        var date = time.GetUtcNow().ToString("r");
        var signed = $"{request.Method.Method}\n{url.PathAndQuery}\n{date};{url.Authority};{bodyHash}";
        var signature = Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(signed)));
        request.Headers.SetValue("x-ms-date", date);
        request.Headers.SetValue("x-ms-content-sha256", bodyHash);
        request.Headers.SetValue("Authorization", $"HMAC-SHA256 SignedHeaders=x-ms-date;host;x-ms-content-sha256&Signature={signature}");
    }
}
