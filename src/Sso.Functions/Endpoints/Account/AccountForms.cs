using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Account;

/// <summary>The changes that have a page of their own. Each asks for a recent sign-in before it shows its form, so nothing is typed in vain.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.SignIn)]
public sealed class AccountForms(
    Visitors visitors, Cookies cookies, PasswordChanges passwords, AddressChanges addresses, AccountChanges changes, SsoSettings settings, TimeProvider time)
{
    private static readonly Destination Home = new("/account");

    [Function("AccountPassword")]
    public Task<IResult> Password(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/password")] HttpRequest request) => Run(
        request,
        user => new ChangePasswordPage { Destination = Home, User = user },
        async (visitor, form) =>
        {
            var removes = form["remove"] is not null;
            await (removes ? changes.RemovePassword(visitor, request.Caller()) : passwords.Set(visitor, form["password"], request.Caller()));
            return (removes ? Done.PasswordRemoved : Done.PasswordSet).Redirect();
        });

    [Function("AccountAddress")]
    public Task<IResult> Address(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/address")] HttpRequest request) => Run(
        request,
        user => new ChangeAddressPage { Destination = Home, User = user },
        async (visitor, form) =>
        {
            var address = EmailAddress.Normalize(form["email"]);
            await addresses.Request(visitor, address, cookies.BindBrowser(request), request.Caller());
            return Reply.Redirect(Url.With("/account/address/pin", ("email", address)));
        });

    // The sign-in was recent when the PIN was sent, and a slow mail should not undo that.
    [Function("AccountAddressPin")]
    public Task<IResult> AddressPin(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/address/pin")] HttpRequest request) => Run(
        request,
        _ => new AddressPinPage { Destination = Home },
        async (visitor, form) =>
        {
            var browser = cookies.Read(request, Cookies.Browser);
            await addresses.Confirm(visitor, EmailAddress.Normalize(form["email"]), form["pin"], browser, request.Caller());
            return Done.AddressChanged.Redirect();
        },
        needsRecentSignIn: false);

    [Function("AccountDelete")]
    public Task<IResult> Delete(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "account/delete")] HttpRequest request) => Run(
        request,
        user => new DeleteAccountPage { Destination = Home, User = user },
        async (visitor, form) =>
        {
            if (!string.Equals(form["confirm"]?.Trim(), "delete", StringComparison.OrdinalIgnoreCase))
            {
                throw Refusal.Invalid("Type the word delete to confirm.", "NOT_CONFIRMED");
            }

            await changes.Delete(visitor, request.Caller());
            cookies.ClearSession(request);
            return Reply.Page(new AccountDeletedPage());
        });

    private async Task<IResult> Run(
        HttpRequest request, Func<User, SignInForm> page, Func<Visitor, Parameters, Task<IResult>> submit, bool needsRecentSignIn = true)
    {
        var (visitor, form) = (await visitors.Require(request), await request.ReadParameters());
        if (needsRecentSignIn)
        {
            visitor.RequireMayChangeCredentials(settings, time);
        }

        return request.IsRead() ? Reply.Page(Filled(null)) : await Reply.Form(request, () => submit(visitor, form), Filled);

        SignInForm Filled(RefusalException? problem)
        {
            var filled = page(visitor.User);
            (filled.Email, filled.Problem) = (form["email"], problem);
            return filled;
        }
    }
}
