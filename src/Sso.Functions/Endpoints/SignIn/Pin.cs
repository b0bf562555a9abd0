namespace Sso.Functions.Endpoints.SignIn;

[Endpoint(Errors.Page, Callers.AppForms, Limit.SignIn)]
public sealed class Pin(SignInStep step, BrowserSignIn browser, Visitors visitors, ChallengeAnswers answers, Cookies cookies)
{
    [Function("Pin")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/pin")] HttpRequest request)
    {
        var isDone = request.IsRead() && await IsDone(request, request.ReadQuery()["email"]);
        return await step.Run(request, (_, destination) => new PinPage { Destination = destination }, Submit, skipWhenSignedIn: isDone);

        async Task<IResult> Submit(Parameters form, Destination destination)
        {
            if (await IsDone(request, form["email"]))
            {
                return Reply.Redirect(destination.Next);
            }

            var (result, intent) = await browser.WithPin(request, EmailAddress.Normalize(form["email"]), form["pin"]);
            return BrowserSignIn.GoOn(result, SignInStep.After(intent, destination));
        }
    }

    // The Back button, the form sent twice, or the link opened in another tab: nothing is left to prove.
    private async Task<bool> IsDone(HttpRequest request, string? email) =>
        await visitors.Peek(request) is { User.Email: { } address } && address == EmailAddress.TryNormalize(email)
        && !await answers.IsPinAwaited(address, cookies.Read(request, Cookies.Browser));
}
