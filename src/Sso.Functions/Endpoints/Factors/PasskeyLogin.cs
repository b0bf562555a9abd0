using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Factors;

/// <summary>Signing in by a passkey alone.</summary>
public sealed class PasskeyLogin(SignInStep step, PasskeyChecks passkeys, BrowserSignIn browser, Cookies cookies)
{
    // Autofill asks on every view of the sign-in page, so this is one write, under a limit of its own.
    [Function("PasskeyChallenge")]
    [Endpoint(Errors.Api, Callers.OwnOrigin, Limit.PasskeyChallenge)]
    public async Task<IResult> Challenge([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "login/passkey/options")] HttpRequest request) =>
        Reply.Json(await passkeys.AskToUse(cookies.BindBrowser(request)));

    [Function("PasskeyLogin")]
    [Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/passkey")] HttpRequest request) => step.Run(
        request,
        (_, destination) => new LoginPage { Destination = destination },
        async (form, destination) =>
        {
            var (user, passkey) = await passkeys.Use(SecondStep.CredentialIn(form), cookies.Read(request, Cookies.Browser), null, request.Caller());
            return BrowserSignIn.GoOn(await browser.Complete(request, user, Proof.Of(user, SignInMethod.Passkey, passkey.Proves())), destination);
        },
        skipWhenSignedIn: true);
}
