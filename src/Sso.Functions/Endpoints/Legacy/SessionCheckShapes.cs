using System.Text;
using System.Text.RegularExpressions;
using Sso.Functions.Endpoints.Sessions;

namespace Sso.Functions.Endpoints.Legacy;

/// <summary>The session check in the other shapes that existing apps expect.</summary>
[Endpoint(Errors.Api, Callers.AppScripts, Limit.SessionCheck)]
public sealed partial class SessionCheckShapes(SessionCheck check, Validate validate, AppNaming naming)
{
    private static readonly byte[] Pixel = Convert.FromBase64String(
        "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAAC0lEQVR4nGNgAAIAAAUAAXpeqz8AAAAASUVORK5CYII=");

    [Function("LegacyVerify")]
    public async Task<IResult> Verify([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = "verify")] HttpRequest request)
    {
        var result = await check.Run(request, request.Header("Origin"));
        var body = new JsonObject { ["authenticated"] = result.IsValid }.With("user", result.Body["user"]?.DeepClone())
            .With("error", result.Body["error"]?.DeepClone());
        return Reply.Json(body, result.Status);
    }

    [Function("LegacyValidate")]
    public async Task<IResult> Validate([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = "api/sso/validate")] HttpRequest request)
    {
        if (request.ReadQuery()["callback"] is not { } callback)
        {
            return await validate.Run(request);
        }

        if (!FunctionName().IsMatch(callback))
        {
            throw Refusal.Invalid("callback must be the name of a JavaScript function.");
        }

        var (origin, owners) = await RequireAppReferer(request);
        if (await naming.Choose(owners, request.ReadQuery()["client_id"]) is not { } app || !app.Has(LegacySwitch.Jsonp))
        {
            throw Refusal.Forbidden($"JSONP is for apps with the legacy switch {LegacySwitch.Jsonp}.");
        }

        var result = await check.Run(request, origin);
        return Reply.Bytes(Encoding.UTF8.GetBytes($"{callback}({result.Body.ToJsonString()});"), "text/javascript; charset=utf-8");
    }

    [Function("LegacySessionPixel")]
    public async Task<IResult> SessionPixel([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "session-check.png")] HttpRequest request)
    {
        var result = await check.Run(request, (await RequireAppReferer(request)).Origin, takesShared: false);
        return result.IsValid ? Reply.Bytes(Pixel, "image/png") : Reply.Json(result.Body, result.Status);
    }

    [Function("LegacySessionBridge"), Endpoint(Errors.Page, Callers.AppForms, Limit.SessionCheck)]
    public async Task<IResult> SessionBridge([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "session-bridge.html")] HttpRequest request)
    {
        var (origin, _) = await RequireAppReferer(request);
        var result = await check.Run(request, origin, takesShared: false);
        return Reply.Page(new SessionBridgePage { Origin = origin, Payload = result.Body.ToJsonString() }, frameParent: origin);
    }

    // Images, frames and script tags send no Origin, and any site can embed them.
    private async Task<(string Origin, IReadOnlyList<App> Owners)> RequireAppReferer(HttpRequest request) =>
        WebAddress.OriginOf(request.Header("Referer")) is { } origin && await naming.AppsAt(origin) is { } owners
            ? (origin, owners)
            : throw Refusal.Forbidden("This answers only to a registered app's Referer.");

    [GeneratedRegex(@"^(?=.{1,100}\z)[A-Za-z_$][A-Za-z0-9_$]*(\.[A-Za-z_$][A-Za-z0-9_$]*)*\z")]
    private static partial Regex FunctionName();
}
