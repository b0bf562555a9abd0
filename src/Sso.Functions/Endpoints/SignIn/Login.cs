using Sso.Functions.Endpoints.Sessions;

namespace Sso.Functions.Endpoints.SignIn;

public sealed class Login(
    Destinations destinations,
    Visitors visitors,
    Cookies cookies,
    OriginRules origins,
    BrowserSignIn browser,
    MailSignIn mail,
    PasswordLogin passwordLogin,
    ReturnToApp returnToApp,
    CookieLogin cookieLogin)
{
    [Function("Login")]
    [Endpoint(Errors.Page, Callers.AppForms)]
    public async Task<IResult> Show([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "login")] HttpRequest request)
    {
        var query = request.ReadQuery();
        var (visitor, returning) = (await visitors.Peek(request), await returnToApp.Read(query));
        var destination = returning ?? await destinations.Read(query["next"]);
        if (returning is not null && await returnToApp.Answer(request, query, returning, visitor) is { } answer)
        {
            return answer;
        }

        // Also what the Back button meets after signing in.
        if (visitor is not null && destination.Accepts(visitor))
        {
            return Reply.Redirect(destination.Next);
        }

        // Set now, so that two tabs that ask together share it.
        cookies.BindBrowser(request);
        return Reply.Page(new LoginPage { Destination = destination, Email = query["email"] ?? destination.Query["login_hint"] });
    }

    [Function("LoginSubmit")]
    [Endpoint(Errors.Page, Callers.AppScripts, Limit.SignIn)]
    public async Task<IResult> Submit([HttpTrigger(AuthorizationLevel.Anonymous, "post", "options", Route = "login")] HttpRequest request)
    {
        if (request.HasJsonBody())
        {
            return await cookieLogin.Run(request, errorMember: "error");
        }

        origins.RefuseForeignScripts(request);
        var form = await request.ReadParameters();
        var destination = await destinations.Read(form["next"]);
        if (form["password"] is not null)
        {
            return await Reply.Form(
                request,
                () => passwordLogin.Submit(request, form, destination),
                problem => new PasswordPage { Destination = destination, Email = form["email"], Problem = problem });
        }

        return await Reply.Form(
            request,
            async () =>
            {
                var address = EmailAddress.Normalize(form["email"]);
                await mail.RequestSignIn(browser.MailRequest(request, address, destination));
                return Reply.Redirect(destination.Via("/login/pin", address));
            },
            problem => new LoginPage { Destination = destination, Email = form["email"], Problem = problem });
    }
}
