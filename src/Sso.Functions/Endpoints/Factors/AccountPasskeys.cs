namespace Sso.Functions.Endpoints.Factors;

[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class AccountPasskeys(FactorStep step, PasskeyChecks passkeys, FactorChanges changes, BrowserSignIn browser)
{
    [Function("AccountAddPasskey")]
    public async Task<IResult> Add([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/passkeys")] HttpRequest request)
    {
        var visitor = await step.Admit(request);
        FactorChanges.RequireRoomForPasskey(visitor.User);
        return await step.Run(request, (form, destination) => new AddPasskeyPage { Destination = destination, Name = form["name"] }, async form =>
        {
            var passkey = await passkeys.Create(visitor, SecondStep.CredentialIn(form), form["name"]);
            browser.Keep(request, await changes.AddPasskey(visitor, passkey, request.Caller()));
        });
    }

    [Function("AccountPasskeyOptions")]
    [Endpoint(Errors.Api, Callers.OwnOrigin, Limit.PasskeyChallenge)]
    public async Task<IResult> Options([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "account/passkeys/options")] HttpRequest request) =>
        Reply.Json(await passkeys.AskToCreate(await step.Admit(request)));

    [Function("AccountRenamePasskey")]
    public async Task<IResult> Rename([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/passkeys/rename")] HttpRequest request)
    {
        var visitor = await step.Admit(request);
        return await step.Run(
            request,
            (form, destination) => new RenamePasskeyPage { Destination = destination, Passkey = FactorChanges.FindPasskey(visitor.User, form["id"]) },
            form => changes.RenamePasskey(visitor, form["id"], form["name"], request.Caller()));
    }

    [Function("AccountRemovePasskey")]
    public async Task<IResult> Remove([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/passkeys/remove")] HttpRequest request)
    {
        var visitor = await step.Admit(request);
        return await step.Run(
            request,
            (form, destination) => new ConfirmFactorPage
            {
                Destination = destination,
                Title = "Remove this passkey?",
                Text = $"\"{FactorChanges.FindPasskey(visitor.User, form["id"]).Name}\" will no longer sign you in, "
                    + "and your other devices will be signed out. Delete it from your device too.",
                Action = Url.With("/account/passkeys/remove", ("id", form["id"])),
                Id = form["id"],
                Button = "Remove the passkey",
            },
            form => changes.RemovePasskey(visitor, form["id"], request.Caller()));
    }
}
