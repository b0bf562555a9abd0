namespace Sso.Functions.Web;

/// <summary>The cookie side of signing in, shared by every page and API that does it.</summary>
[Singleton]
public sealed class BrowserSignIn(
    SignIns signIns, MailSignIn mail, PasswordSignIn passwords, ChallengeAnswers answers, Visitors visitors, Cookies cookies, SsoSettings settings)
{
    /// <summary>The page that follows a proof.</summary>
    public static IResult GoOn(SignInResult result, Destination destination) =>
        Reply.Redirect(result is SignedIn ? destination.Next : destination.Via("/login/totp"));

    public MailRequest MailRequest(HttpRequest request, string address, Destination destination) =>
        new(address, cookies.BindBrowser(request), destination.Next, destination.App?.Name, request.Caller());

    public async Task<SignInResult> Complete(HttpRequest request, User user, Proof proof)
    {
        var result = await signIns.Complete(user, proof, await visitors.Peek(request), request.Caller());
        Keep(request, result);
        return result;
    }

    /// <summary>Gives the browser the cookies that a result holds.</summary>
    public void Keep(HttpRequest request, SignInResult? result)
    {
        if (result is SignedIn signedIn)
        {
            cookies.Set(request, Cookies.Session, signedIn.Cookie);
            cookies.Set(request, Cookies.Shared, signedIn.SharedCookie);
        }
        else if (result is SecondFactorDue due)
        {
            cookies.Set(request, Cookies.Step, due.Ticket, settings.Lifetimes.Pin);
        }
    }

    /// <returns>Null when a PIN has been mailed and must follow.</returns>
    public async Task<SignInResult?> WithPassword(HttpRequest request, string address, string password, Destination destination)
    {
        var (user, proof, needsPin) = await passwords.Check(address, password, request.Caller());
        if (!needsPin)
        {
            return await Complete(request, user, proof);
        }

        await mail.RequestPasswordConfirmation(MailRequest(request, address, destination), proof);
        return null;
    }

    public async Task<(SignInResult Result, Intent Intent)> WithPin(HttpRequest request, string address, string? pin)
    {
        var browser = cookies.Read(request, Cookies.Browser);
        var intent = await answers.SpendPin(address, pin, browser, open => open.Purpose != Purpose.ChangeAddress, request.Caller());
        return (await WithAnswer(request, intent, inAskingBrowser: true), intent);
    }

    public async Task<SignInResult> WithAnswer(HttpRequest request, Intent intent, bool inAskingBrowser)
    {
        var (user, proof) = await mail.Prove(intent, inAskingBrowser);
        return await Complete(request, user, proof);
    }
}
