namespace Sso.Functions.Endpoints.SignIn;

/// <summary>The sign-in flow as JSON, for apps that draw their own forms.</summary>
[Endpoint(Errors.Api, Callers.AppScripts, Limit.SignIn)]
public sealed class SignInApi(BrowserSignIn browser, MailSignIn mail, Destinations destinations)
{
    private const string MailSent = "Check your inbox for a link and a PIN.";

    public static JsonObject PinDue(string address) => new() { ["success"] = false, ["requiresPin"] = true, ["message"] = MailSent, ["email"] = address };

    public static JsonObject Describe(SignInResult result) => result is SignedIn { Visitor.User: var user }
        ? new()
        {
            ["success"] = true,
            ["message"] = "Signed in.",
            ["user"] = new JsonObject { ["id"] = user.Id, ["email"] = user.VerifiedEmail(), ["name"] = user.Name },
        }
        : new() { ["success"] = false, ["requiresTotp"] = true, ["message"] = "Enter the code from your authenticator app." };

    [Function("ApiRequestMagicLink")]
    public async Task<IResult> RequestLink(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/public/request-magic-link")] HttpRequest request)
    {
        await mail.RequestSignIn(await MailRequest(request, await request.ReadParameters()));
        return Reply.Json(new JsonObject { ["success"] = true, ["message"] = MailSent });
    }

    [Function("ApiVerifyPin")]
    public async Task<IResult> VerifyPin([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/public/verify-pin")] HttpRequest request)
    {
        var body = await request.ReadParameters();
        var (result, _) = await browser.WithPin(request, EmailAddress.Normalize(body["email"]), body.Required("pin"));
        return Reply.Json(Describe(result));
    }

    [Function("ApiRegister")]
    public async Task<IResult> Register([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/public/register")] HttpRequest request)
    {
        var body = await request.ReadParameters();
        var asked = await MailRequest(request, body);
        await mail.RequestRegistration(asked, body["password"], body["name"]);
        return Reply.Json(PinDue(asked.Address).With("success", true), StatusCodes.Status201Created);
    }

    [Function("ApiLogin")]
    public async Task<IResult> Login([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/public/login")] HttpRequest request)
    {
        var body = await request.ReadParameters();
        var address = EmailAddress.Normalize(body["email"]);
        var result = await browser.WithPassword(request, address, body.Required("password"), await DestinationOf(body));
        return Reply.Json(result is null ? PinDue(address) : Describe(result));
    }

    [Function("ApiForgotPassword")]
    public async Task<IResult> ForgotPassword(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/public/forgot-password")] HttpRequest request)
    {
        await mail.RequestPasswordReset(await MailRequest(request, await request.ReadParameters()));
        return Reply.Json(new JsonObject { ["success"] = true, ["message"] = "Check your inbox for a link to choose a new password." });
    }

    private async Task<MailRequest> MailRequest(HttpRequest request, Parameters body) =>
        browser.MailRequest(request, EmailAddress.Normalize(body["email"]), await DestinationOf(body));

    private async Task<Destination> DestinationOf(Parameters body) =>
        body["redirect_uri"] is { } url ? await destinations.ToReturnUrl(url, body["client_id"]) : new Destination("/");
}
