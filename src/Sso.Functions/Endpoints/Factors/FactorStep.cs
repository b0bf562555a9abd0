using Sso.Functions.Endpoints.SignIn;

namespace Sso.Functions.Endpoints.Factors;

/// <summary>What the pages that change a factor have in common. The rule is checked before the form is shown, so no typing is lost to it.</summary>
[Singleton]
public sealed class FactorStep(SignInStep step, Visitors visitors, SsoSettings settings, TimeProvider time)
{
    /// <summary>Whatever asked for a second factor, or else the account page.</summary>
    public static string After(Destination destination) => destination.Next == "/" ? "/account" : destination.Next;

    public async Task<Visitor> Admit(HttpRequest request)
    {
        var visitor = await visitors.Require(request);
        visitor.RequireMayChangeCredentials(settings, time);
        return visitor;
    }

    /// <param name="submit">Gives the page to show next, or null to go on.</param>
    public Task<IResult> Run(HttpRequest request, Func<Parameters, Destination, SignInForm> page, Func<Parameters, Destination, Task<SignInForm?>> submit) =>
        step.Run(request, page, async (form, destination) =>
            await submit(form, destination) is { } result ? Reply.Page(result) : Reply.Redirect(After(destination)));

    public Task<IResult> Run(HttpRequest request, Func<Parameters, Destination, SignInForm> page, Func<Parameters, Task> submit) =>
        Run(request, page, async (form, _) =>
        {
            await submit(form);
            return null;
        });
}
