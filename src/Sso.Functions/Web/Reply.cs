using System.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.DependencyInjection;

namespace Sso.Functions.Web;

/// <summary>What a function answers.</summary>
public sealed class Reply(Func<HttpContext, Task> write) : IResult
{
    // No form-action: Chrome and Safari would apply it to the redirect to the app that follows a form.
    private const string Policy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; "
        + "img-src 'self' data: https: http://localhost:* http://127.0.0.1:*; base-uri 'none'; frame-ancestors ";

    public static IResult Json(JsonNode json, int status = 200) => Bytes(JsonBytes.Of(json), "application/json; charset=utf-8", status);

    public static IResult Bytes(ReadOnlyMemory<byte> body, string contentType, int status = 200) => new Reply(http =>
    {
        (http.Response.StatusCode, http.Response.ContentType, http.Response.ContentLength) = (status, contentType, body.Length);
        return HttpMethods.IsHead(http.Request.Method) ? Task.CompletedTask : http.Response.Body.WriteAsync(body).AsTask();
    });

    /// <summary>After a POST it is a 303, so that the form is not sent on (RFC 9700 §4.12).</summary>
    public static IResult Redirect(string url) => new Reply(http =>
    {
        http.Response.StatusCode = http.Request.IsRead() ? StatusCodes.Status302Found : StatusCodes.Status303SeeOther;
        http.Response.Headers.Location = Url.ToAscii(url);
        return Task.CompletedTask;
    });

    /// <param name="frameParent">The one origin that may frame the page.</param>
    public static IResult Page(IComponent page, int status = 200, string? frameParent = null) => new Reply(async http =>
    {
        var html = await http.RequestServices.GetRequiredService<RazorRenderer>().Render(page);
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = Policy + (frameParent ?? "'none'");
        // Not no-referrer, under which our own forms would post with "Origin: null".
        headers["Referrer-Policy"] = "same-origin";
        if (frameParent is null)
        {
            headers.XFrameOptions = "DENY";
        }

        await Bytes(Encoding.UTF8.GetBytes(html), "text/html; charset=utf-8", status).ExecuteAsync(http);
    });

    /// <summary>Runs a form's action. If a rule refuses it, shows the form again with the reason in place.</summary>
    public static async Task<IResult> Form(HttpRequest request, Func<Task<IResult>> action, Func<RefusalException, IComponent> formWithError)
    {
        try
        {
            return await action();
        }
        catch (RefusalException refusal) when (!ErrorReplies.IsCuredBySigningIn(refusal.Code))
        {
            var failure = Failure.From(refusal, request.HttpContext);
            failure.AddHeaders(request.HttpContext.Response);
            return Page(formWithError(refusal), failure.Status);
        }
    }

    public Task ExecuteAsync(HttpContext httpContext) => write(httpContext);
}
