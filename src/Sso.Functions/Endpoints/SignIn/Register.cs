namespace Sso.Functions.Endpoints.SignIn;

[Endpoint(Errors.Page, Callers.AppForms, Limit.SignIn)]
public sealed class Register(SignInStep step, BrowserSignIn browser, MailSignIn mail)
{
    [Function("Register")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/register")] HttpRequest request) => step.Run(
        request,
        (form, destination) => new RegisterPage { Destination = destination, Name = form["name"] },
        async (form, destination) =>
        {
            var address = EmailAddress.Normalize(form["email"]);
            await mail.RequestRegistration(browser.MailRequest(request, address, destination), form["password"], form["name"]);
            return Reply.Redirect(destination.Via("/login/pin", address));
        },
        skipWhenSignedIn: true);
}
