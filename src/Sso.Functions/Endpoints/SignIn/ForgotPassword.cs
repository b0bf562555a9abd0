namespace Sso.Functions.Endpoints.SignIn;

[Endpoint(Errors.Page, Callers.AppForms, Limit.SignIn)]
public sealed class ForgotPassword(SignInStep step, BrowserSignIn browser, MailSignIn mail)
{
    [Function("ForgotPassword")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/forgot")] HttpRequest request) => step.Run(
        request,
        (_, destination) => new ForgotPasswordPage { Destination = destination },
        async (form, destination) =>
        {
            var address = EmailAddress.Normalize(form["email"]);
            await mail.RequestPasswordReset(browser.MailRequest(request, address, destination));
            return Reply.Redirect(destination.Via("/login/pin", address));
        });
}
