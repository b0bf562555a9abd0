using Microsoft.AspNetCore.Components;

namespace Sso.Functions.Endpoints.SignIn;

/// <summary>What every page of the sign-in flow shows: where it leads, what was typed, and what was wrong with it.</summary>
public abstract class SignInForm : ComponentBase
{
    [Parameter] public required Destination Destination { get; set; }
    [Parameter] public string? Email { get; set; }
    [Parameter] public RefusalException? Problem { get; set; }

    protected string To => Destination.App is { } app ? $" to {app.Name}" : "";

    /// <summary>The problem, if it is about the field with one of these codes.</summary>
    protected string? ErrorOf(params string[] codes) => Problem is not null && codes.Contains(Problem.Code) ? Problem.Message : null;

    /// <summary>The problem, unless a field shows it.</summary>
    protected string? ErrorBesides(params string[] codes) => ErrorOf(codes) is null ? Problem?.Message : null;
}
