namespace Sso.Functions.Endpoints.SignIn;

[Endpoint(Errors.Page, Callers.AppForms, Limit.SignIn)]
public sealed class PasswordLogin(SignInStep step, BrowserSignIn browser)
{
    [Function("PasswordLogin")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/password")] HttpRequest request) => step.Run(
        request, (_, destination) => new PasswordPage { Destination = destination }, (form, destination) =>
            Submit(request, form, destination), skipWhenSignedIn: true);

    internal async Task<IResult> Submit(HttpRequest request, Parameters form, Destination destination)
    {
        var address = EmailAddress.Normalize(form["email"]);
        return await browser.WithPassword(request, address, form.Required("password"), destination) is { } result
            ? BrowserSignIn.GoOn(result, destination)
            : Reply.Redirect(destination.Via("/login/pin", address));
    }
}
