namespace Sso.Functions.Endpoints.SignIn;

/// <summary>The last page of a forgotten password. Its user has just signed in by mail, with any second factor that was due.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class NewPassword(SignInStep step, Visitors visitors, PasswordChanges passwords, SsoSettings settings, TimeProvider time)
{
    [Function("NewPassword")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/new-password")] HttpRequest request)
    {
        var visitor = await visitors.Require(request);
        visitor.RequireRecentSignIn(settings, time);
        return await step.Run(
            request,
            (_, destination) => new NewPasswordPage { Destination = destination, Email = visitor.User.Email },
            async (form, destination) =>
            {
                await passwords.Set(visitor, form["password"], request.Caller());
                return Reply.Redirect(destination.Next);
            });
    }
}
