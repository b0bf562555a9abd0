using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Sessions;

/// <summary>Password sign-in for cookie and token SSO. These apps take any 2xx for success, so nothing less gets one.</summary>
[Singleton]
public sealed class CookieLogin(BrowserSignIn browser, AppNaming naming, Gate gate, UrlTokens tokens)
{
    /// <param name="errorMember">Where this route's callers look for an error's text.</param>
    public async Task<IResult> Run(HttpRequest request, string errorMember)
    {
        try
        {
            var body = await request.ReadParameters();
            var app = await naming.Choose(
                await naming.AppsAt(request.Header("Origin")), body["appId"] ?? body["client_id"] ?? request.ReadQuery()["client_id"]);
            var address = EmailAddress.Normalize(body["email"] ?? body["username"]);
            var result = await browser.WithPassword(request, address, body.Required("password"), AfterMail(app));
            if (result is SignedIn signedIn)
            {
                return Reply.Json(
                    new JsonObject { ["message"] = "Login successful" }.With("token", app is null ? null : await Enter(request, signedIn.Visitor, app)));
            }

            var due = result is null ? SignInApi.PinDue(address) : SignInApi.Describe(result);
            return Reply.Json(due.With(errorMember, due.Text("message")), StatusCodes.Status401Unauthorized);
        }
        catch (RefusalException refusal) when (refusal.Kind != RefusalKind.TooMany)
        {
            var failure = Failure.From(refusal, request.HttpContext);
            return failure.Code is "INVALID_CREDENTIALS" or "INVALID_EMAIL"
                ? Reply.Json(new JsonObject { [errorMember] = "Invalid credentials" }, StatusCodes.Status400BadRequest)
                : Reply.Json(
                    new JsonObject { [errorMember] = failure.Message, ["code"] = failure.Code }.With("status", failure.PermissionStatus), failure.Status);
        }
    }

    // Should a PIN be due, its mail's link ends on the start page, which then offers the way back to the app.
    private static Destination AfterMail(App? app) =>
        new(Url.With("/", ("started", app is null ? null : Url.With("/", ("client_id", app.Id)))), app);

    private async Task<string?> Enter(HttpRequest request, Visitor visitor, App app)
    {
        var passage = await gate.Approach(visitor, app, Scopes.ForUser(app, null), request.Caller());
        passage.RequireOpen();
        var standing = await gate.Enter(passage);
        return app.Has(LegacySwitch.TokenInUrl) ? await tokens.Issue(passage with { Standing = standing }) : null;
    }
}
