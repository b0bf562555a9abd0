using Sso.Functions.Identity.Devices;

namespace Sso.Functions.Endpoints.Devices;

/// <summary>RFC 8628 §3.1 and §3.2.</summary>
[Endpoint(Errors.OAuth, Callers.AppScriptsOrAnyCaller, Limit.Token)]
public sealed class DeviceAuthorization(AppCallers callers, DeviceCodes devices, RequestLimits limits, SsoSettings settings)
{
    [Function("DeviceAuthorization")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/oauth/device-authorization")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        form.RequireNoRepeats();
        var app = await callers.Require(request, form, Limit.TokenPerApp);
        app.RequireGrantType(GrantType.Device);
        // A public app has proven nothing, and is counted now so that no row is written for it beyond its limit.
        limits.CountByIp(request);

        var deviceCode = await devices.Issue(app, Scopes.ForUser(app, form["scope"]), request.Caller());
        var (userCode, page) = (UserCodes.Of(deviceCode), $"{settings.Issuer}/device");
        return Reply.Json(new JsonObject
        {
            ["device_code"] = deviceCode,
            ["user_code"] = userCode,
            ["verification_uri"] = page,
            ["verification_uri_complete"] = Url.With(page, ("user_code", userCode)),
            ["expires_in"] = (int)settings.Lifetimes.DeviceCode.TotalSeconds,
            ["interval"] = DeviceCodes.IntervalSeconds,
        });
    }
}
