using Microsoft.AspNetCore.Components;

namespace Sso.Local.Pages;

/// <summary>A page of the mailbox or of a demo app.</summary>
internal sealed class LocalPage(IComponent model, int status = StatusCodes.Status200OK) : IResult
{
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var html = await httpContext.RequestServices.GetRequiredService<RazorRenderer>().Render(model);
        httpContext.Response.Headers.CacheControl = "no-store";
        // Inline styles, since the mail that the mailbox frames has them and inherits this policy.
        httpContext.Response.Headers.ContentSecurityPolicy =
            "default-src 'none'; style-src 'unsafe-inline'; img-src data: https:; frame-ancestors 'none'";
        await Results.Content(html, "text/html; charset=utf-8", statusCode: status).ExecuteAsync(httpContext);
    }
}
