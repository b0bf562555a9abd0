namespace Sso.Functions.Endpoints.SignIn;

/// <summary>The mailed link. Outside the browser that asked it needs the address typed, which a mail scanner does not do.</summary>
[Endpoint(Errors.Page, Callers.AppForms, Limit.SignIn)]
public sealed class MagicLogin(ChallengeAnswers answers, BrowserSignIn browser, Destinations destinations, Visitors visitors, Cookies cookies)
{
    [Function("MagicLogin")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "post", Route = "api/public/magic-login")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        var token = form["token"] ?? request.ReadQuery()["token"];
        var challenge = await answers.FindByLink(token);
        var isAsker = challenge?.WasAskedBy(cookies.Read(request, Cookies.Browser)) == true;
        var started = await destinations.Read(challenge?.Intent.Next);
        var destination = isAsker ? started : Elsewhere(started);
        if (challenge is null || !answers.IsLinkLive(challenge))
        {
            return challenge is not null && (await visitors.Peek(request))?.User.Email == challenge.Intent.Address
                ? Reply.Redirect(SignInStep.After(challenge.Intent, destination).Next)
                : Reply.Page(
                    new LoginPage { Destination = isAsker ? started : new("/"), Problem = ChallengeAnswers.DeadLink() }, StatusCodes.Status400BadRequest);
        }

        var isOnlyLooking = HttpMethods.IsHead(request.Method) || request.Header("Sec-Purpose") is not null;
        if (isOnlyLooking || (request.IsRead() && !isAsker))
        {
            return Reply.Page(Page(null));
        }

        return await Reply.Form(request, SignIn, Page);

        MagicLoginPage Page(RefusalException? problem) => new() { Destination = started, Token = token!, Email = form["email"], Problem = problem };

        async Task<IResult> SignIn()
        {
            if (!isAsker && EmailAddress.TryNormalize(form["email"]) != challenge.Intent.Address)
            {
                throw Refusal.Invalid("Enter the address that this link was sent to.", "INVALID_EMAIL");
            }

            await answers.SpendLink(challenge, withPin: isAsker);
            return BrowserSignIn.GoOn(await browser.WithAnswer(request, challenge.Intent, isAsker), SignInStep.After(challenge.Intent, destination));
        }
    }

    // The app's state lives in the first browser, so this one gets a link to the app, not a code.
    private static Destination Elsewhere(Destination started) => started.App is null
        ? started
        : new(Url.With("/", ("started", started.Query["redirect"] is { Length: < 500 } ? started.Next : Url.With("/", ("client_id", started.App.Id)))));
}
