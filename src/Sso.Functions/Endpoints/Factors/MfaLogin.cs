using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Factors;

/// <summary>Where a session without a second factor is sent by whatever needs one.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class MfaLogin(SignInStep step, SecondStep second, Destinations destinations, Visitors visitors, SsoSettings settings, TimeProvider time)
{
    [Function("MfaLogin")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/mfa")] HttpRequest request)
    {
        var visitor = await visitors.Find(request);
        if (visitor is not null && !visitor.Session.HasMfa() && visitor.User.HasSecondFactor())
        {
            return await step.Run(
                request,
                (_, destination) => new SecondFactorPage { Destination = destination, User = visitor.User, Action = "/login/mfa", Visitor = visitor },
                async (form, destination) =>
                {
                    await second.StepUp(request, form, visitor);
                    return Reply.Redirect(destination.Next);
                });
        }

        var started = await destinations.Read((await request.ReadParameters())["next"]);
        return visitor is null ? Reply.Redirect(started.Via("/login"))
            : visitor.Session.HasMfa() ? Reply.Redirect(started.Next)
            : Reply.Page(new ChooseFactorPage { Destination = started, Visitor = visitor, MayEnrol = visitor.SignedInRecently(settings, time) });
    }
}
