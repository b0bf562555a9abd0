namespace Sso.Functions.Endpoints.SignIn;

[Endpoint(Errors.Page, Callers.AppForms, Limit.SignIn)]
public sealed class Pin(SignInStep step, BrowserSignIn browser, MailSignIn mail, Visitors visitors, ChallengeAnswers answers, Cookies cookies)
{
    [Function("Pin")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/pin")] HttpRequest request)
    {
        var isDone = request.IsRead() && await IsDone(request, request.ReadQuery()["email"]);
        return await step.Run(
            request,
            (form, destination) => new PinPage { Destination = destination, WasResent = form["resent"] is not null },
            Submit,
            skipWhenSignedIn: isDone);

        async Task<IResult> Submit(Parameters form, Destination destination)
        {
            var address = EmailAddress.Normalize(form["email"]);
            if (form["resend"] is not null)
            {
                await mail.RequestAgain(browser.MailRequest(request, address, destination));
                return Reply.Redirect(Url.With(destination.Via("/login/pin", address), ("resent", "1")));
            }

            if (await IsDone(request, address))
            {
                return Reply.Redirect(destination.Next);
            }

            var (result, intent) = await browser.WithPin(request, address, form["pin"]);
            return BrowserSignIn.GoOn(result, SignInStep.After(intent, destination));
        }
    }

    // The Back button, the form sent twice, or the link opened in another tab: nothing is left to prove.
    private async Task<bool> IsDone(HttpRequest request, string? email) =>
        await visitors.Peek(request) is { User.Email: { } address } && address == EmailAddress.TryNormalize(email)
        && !await answers.IsPinAwaited(address, cookies.Read(request, Cookies.Browser));
}
