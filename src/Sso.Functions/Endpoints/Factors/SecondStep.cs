namespace Sso.Functions.Endpoints.Factors;

/// <summary>Takes a second factor from a request: for a sign-in that waits for one, or for a session that lacks one.</summary>
[Singleton]
public sealed class SecondStep(
    Tickets tickets, UserStore users, CodeChecks codes, PasskeyChecks passkeys, StepUps stepUps, BrowserSignIn browser, Cookies cookies)
{
    public static RefusalException Expired() => Refusal.Unauthenticated("This sign-in has expired. Start again.", "SIGN_IN_EXPIRED");

    /// <summary>What a page's script has put into its form.</summary>
    public static JsonObject CredentialIn(Parameters form) => RequestBody.ParseJson(System.Text.Encoding.UTF8.GetBytes(form.Required("credential")));

    /// <summary>The user whose first factor this browser has shown. Null once that no longer counts.</summary>
    public async Task<User?> FindWaiting(HttpRequest request) =>
        await tickets.Peek(SignIns.SecondFactorTicket, cookies.Read(request, Cookies.Step), StoredJson.Default.Proof) is { } proof
        && await users.Find(proof.UserId) is { } user && user.Epoch == proof.Epoch && user.HasSecondFactor()
            ? user
            : null;

    public async Task<SignInResult> FinishSignIn(HttpRequest request, Parameters form, User waiting)
    {
        var (user, amr) = await Check(request, form, waiting);
        var proof = await tickets.Spend(SignIns.SecondFactorTicket, cookies.Read(request, Cookies.Step), StoredJson.Default.Proof) ?? throw Expired();
        proof.Amr.AddRange(amr);
        cookies.Clear(request, Cookies.Step);
        return await browser.Complete(request, user, proof);
    }

    public async Task StepUp(HttpRequest request, Parameters form, Visitor visitor) =>
        browser.Keep(request, await stepUps.Raise(visitor, (await Check(request, form, visitor.User)).Amr));

    private async Task<(User User, IReadOnlyList<string> Amr)> Check(HttpRequest request, Parameters form, User user)
    {
        if (form["credential"] is null)
        {
            return (await codes.Spend(user, form["code"], request.Caller()), CodeChecks.Proves);
        }

        (user, var passkey) = await passkeys.Use(CredentialIn(form), cookies.Read(request, Cookies.Browser), user, request.Caller());
        return (user, passkey.Proves());
    }
}
