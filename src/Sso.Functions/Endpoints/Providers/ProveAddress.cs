using Sso.Functions.Endpoints.SignIn;
using Sso.Functions.Identity.Providers;

namespace Sso.Functions.Endpoints.Providers;

/// <summary>Asks for an address, to be proven by mail, when the provider vouches for none.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class ProveAddress(
    ProviderTickets tickets, ProviderSignIn signIn, BrowserSignIn browser, Destinations destinations, Visitors visitors, Cookies cookies)
{
    [Function("ProveAddress")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "login/address")] HttpRequest request)
    {
        var form = await request.ReadParameters();
        var destination = await destinations.Read(form["next"]);
        if (await tickets.FindHeld(form["ticket"], cookies.Read(request, Cookies.Browser)) is not { } account)
        {
            return Reply.Page(
                new LoginPage { Destination = destination, Problem = ProviderSteps.Expired() }, StatusCodes.Status400BadRequest);
        }

        // The Back button, once the address is proven.
        if (await visitors.Peek(request) is { User.EmailVerified: true } visitor && destination.Accepts(visitor)
            && visitor.User.Has(account.Identity))
        {
            return Reply.Redirect(destination.Next);
        }

        return request.IsRead()
            ? Reply.Page(Page(await signIn.SuggestAddress(account), null))
            : await Reply.Form(request, SendPin, problem => Page(form["email"], problem));

        ProveAddressPage Page(string? email, RefusalException? problem) =>
            new() { Destination = destination, Provider = account.Identity.Provider, Ticket = form["ticket"]!, Email = email, Problem = problem };

        async Task<IResult> SendPin()
        {
            var address = EmailAddress.Normalize(form["email"]);
            await signIn.RequestPin(account, browser.MailRequest(request, address, destination));
            return Reply.Redirect(destination.Via("/login/pin", address));
        }
    }
}
