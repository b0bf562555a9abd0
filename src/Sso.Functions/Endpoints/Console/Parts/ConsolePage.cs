using Microsoft.AspNetCore.Components;

namespace Sso.Functions.Endpoints.Console;

/// <summary>What every page of the console is given.</summary>
public abstract class ConsolePage : ComponentBase
{
    [Parameter] public required Administrator Admin { get; set; }

    /// <summary>The query, or the form that was refused, so that what was typed is shown again.</summary>
    [Parameter] public required Parameters Given { get; set; }
    [Parameter] public string? Error { get; set; }
}
