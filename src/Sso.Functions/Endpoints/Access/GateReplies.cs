namespace Sso.Functions.Endpoints.Access;

/// <summary>What a browser sees when the gate does not open, whichever way it came.</summary>
public static class GateReplies
{
    /// <param name="here">The URL that asked the gate, and that will ask again.</param>
    public static IResult Stop(Passage passage, Destination here, IReadOnlyList<string> scopes) => passage.Standing.Status switch
    {
        PermissionStatus.Approved => AskForStep(passage, here, scopes),
        PermissionStatus.Pending => Reply.Page(new PendingPage { Passage = passage, Here = here }),
        _ => Reply.Page(new DeniedPage { Passage = passage, Here = here }, StatusCodes.Status403Forbidden),
    };

    public static IResult AskForStep(Passage passage, Destination here, IReadOnlyList<string> scopes) => passage.Step == GateStep.SecondFactor
        ? Reply.Redirect(here.Via("/login/mfa"))
        : Reply.Page(new ConsentPage { Passage = passage, Here = here, Scopes = scopes });
}
