namespace Sso.Functions.Web;

/// <summary>How the pipeline treats an HTTP function. It sits on the method, or on the class for all of its functions.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class EndpointAttribute(Errors errors, Callers callers, Limit limit = Limit.None) : Attribute
{
    public Errors Errors { get; } = errors;
    public Callers Callers { get; } = callers;

    /// <summary>The limit by IP.</summary>
    public Limit Limit { get; } = limit;
}

/// <summary>The shape of an endpoint's errors.</summary>
public enum Errors
{
    Page,
    /// <summary><c>{error, error_description}</c></summary>
    OAuth,
    /// <summary><c>{error: {code, message}}</c></summary>
    Api,
}

/// <summary>Which other origins may call an endpoint from a browser.</summary>
public enum Callers
{
    /// <summary>None: others may link here, but neither post a form nor call from a script.</summary>
    OwnOrigin,
    /// <summary>Apps may post forms; no other origin's script.</summary>
    AppForms,
    /// <summary>Anyone may post forms; no other origin's script.</summary>
    AnyForms,
    /// <summary>Apps get CORS with credentials; a write from an unknown origin is refused.</summary>
    AppScripts,
    /// <summary>Apps get CORS; others are not refused, since cookies alone achieve nothing here.</summary>
    AppScriptsOrAnyCaller,
    /// <summary>Public data: CORS for all, without credentials.</summary>
    Anyone,
}
