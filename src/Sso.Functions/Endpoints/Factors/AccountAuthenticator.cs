namespace Sso.Functions.Endpoints.Factors;

[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class AccountAuthenticator(FactorStep step, FactorChanges changes, BrowserSignIn browser, Destinations destinations)
{
    // Until a code shows that the app has it, the secret lives only in the page that displays it.
    [Function("AccountAddAuthenticator")]
    public async Task<IResult> Add([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/authenticator")] HttpRequest request)
    {
        var visitor = await step.Admit(request);
        if (visitor.User.Authenticator is not null)
        {
            return Reply.Redirect(FactorStep.After(await destinations.Read((await request.ReadParameters())["next"])));
        }

        return await step.Run(
            request,
            (form, destination) => new AddAuthenticatorPage
            {
                Destination = destination,
                User = visitor.User,
                // Never from a URL, or a link could have the user enrol a secret that its author knows.
                Secret = !request.IsRead() && OneTimeCodes.ParseSecret(form["secret"]) is not null ? form.Required("secret") : OneTimeCodes.NewSecret(),
            },
            async (form, destination) =>
            {
                var secret = OneTimeCodes.ParseSecret(form["secret"]) ?? throw Refusal.Invalid("The form was damaged. Scan this new code instead.");
                var (codes, raised) = await changes.AddAuthenticator(visitor, secret, form["code"], request.Caller());
                browser.Keep(request, raised);
                return new RecoveryCodesPage { Destination = destination, Codes = codes };
            });
    }

    [Function("AccountRemoveAuthenticator")]
    public async Task<IResult> Remove([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/authenticator/remove")] HttpRequest request)
    {
        var visitor = await step.Admit(request);
        FactorChanges.FindAuthenticator(visitor.User);
        return await step.Run(
            request,
            (_, destination) => new ConfirmFactorPage
            {
                Destination = destination,
                Title = "Remove your authenticator app?",
                Text = "Your mailbox or password alone will sign you in again, and your recovery codes will be void. "
                    + "Your other devices will be signed out.",
                Action = "/account/authenticator/remove",
                Button = "Remove the app",
            },
            _ => changes.RemoveAuthenticator(visitor, request.Caller()));
    }

    [Function("AccountRenewRecoveryCodes")]
    public async Task<IResult> Renew(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/authenticator/recovery-codes")] HttpRequest request)
    {
        var visitor = await step.Admit(request);
        FactorChanges.FindAuthenticator(visitor.User);
        return await step.Run(
            request,
            (_, destination) => new ConfirmFactorPage
            {
                Destination = destination,
                Title = "Get new recovery codes?",
                Text = "The ones that you have now will stop working.",
                Action = "/account/authenticator/recovery-codes",
                Button = "Get new codes",
            },
            async (_, destination) => new RecoveryCodesPage { Destination = destination, Codes = await changes.RenewRecoveryCodes(visitor, request.Caller()) });
    }
}
