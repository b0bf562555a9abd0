using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Factors;

/// <summary>The step between a first factor and a session, for users with an authenticator app.</summary>
public sealed class TotpLogin(SignInStep step, SecondStep second, Destinations destinations, Visitors visitors)
{
    [Function("TotpLogin")]
    [Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/totp")] HttpRequest request)
    {
        if (await second.FindWaiting(request) is { } user)
        {
            return await step.Run(
                request,
                (_, destination) => new SecondFactorPage { Destination = destination, User = user, Action = "/login/totp" },
                async (form, destination) => BrowserSignIn.GoOn(await second.FinishSignIn(request, form, user), destination));
        }

        // The Back button and a form sent twice find the work done.
        var started = await destinations.Read((await request.ReadParameters())["next"]);
        return await visitors.Peek(request) is { } visitor && started.Accepts(visitor)
            ? Reply.Redirect(started.Next)
            : Reply.Page(new LoginPage { Destination = started, Problem = SecondStep.Expired() }, StatusCodes.Status401Unauthorized);
    }

    [Function("ApiVerifyTotp")]
    [Endpoint(Errors.Api, Callers.AppScripts, Limit.SignIn)]
    public async Task<IResult> Verify([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "api/public/verify-totp")] HttpRequest request)
    {
        var body = await request.ReadParameters();
        body.Required("code");
        return Reply.Json(SignInApi.Describe(await second.FinishSignIn(request, body, await second.FindWaiting(request) ?? throw SecondStep.Expired())));
    }
}
