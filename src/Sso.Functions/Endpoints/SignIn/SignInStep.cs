namespace Sso.Functions.Endpoints.SignIn;

/// <summary>What the forms of the sign-in flow have in common: show on GET, act on POST, and show any refusal in place.</summary>
[Singleton]
public sealed class SignInStep(Destinations destinations, Visitors visitors)
{
    /// <summary>After a PIN or link, a forgotten password has one more page.</summary>
    public static Destination After(Intent intent, Destination destination) =>
        intent.Purpose == Purpose.ResetPassword ? new Destination(destination.Via("/login/new-password")) : destination;

    /// <param name="skipWhenSignedIn">For pages that the Back button reaches after signing in.</param>
    public async Task<IResult> Run(
        HttpRequest request, Func<Parameters, Destination, SignInForm> page, Func<Parameters, Destination, Task<IResult>> submit, bool skipWhenSignedIn = false)
    {
        var form = await request.ReadParameters();
        var destination = await destinations.Read(form["next"]);
        if (!request.IsRead())
        {
            return await Reply.Form(request, () => submit(form, destination), Filled);
        }

        return skipWhenSignedIn && await visitors.Peek(request) is { } visitor && destination.Accepts(visitor)
            ? Reply.Redirect(destination.Next)
            : Reply.Page(Filled(null));

        SignInForm Filled(RefusalException? problem)
        {
            var filled = page(form, destination);
            (filled.Email, filled.Problem) = (filled.Email ?? form["email"], problem);
            return filled;
        }
    }
}
