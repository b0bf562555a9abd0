namespace Sso.Functions.Identity.Access;

/// <summary>Where a user stands with an app at one moment.</summary>
/// <param name="Status">Null when there is no permission at all.</param>
public sealed record Standing(User User, App App, PermissionStatus? Status)
{
    public bool IsApproved => Status == PermissionStatus.Approved;

    /// <summary>Approved, or of an app that wants to read the status for itself.</summary>
    public bool MayHaveTokens => IsApproved || (Status is not null && App.Has(LegacySwitch.UnapprovedTokens));

    public Permission? Permission => User.PermissionFor(App.Id);

    /// <summary>A role that the app no longer has gives way to its default one.</summary>
    public string Role => !IsApproved ? Permission.NoRole : App.Roles.Contains(Permission!.Role) ? Permission.Role : App.Roles[0];

    public string Subject => User.SubjectFor(App);

    public static Standing Of(User user, App app, DateTimeOffset now) => new(user, app, user.PermissionFor(app.Id)?.StatusAt(now));

    public void RequireApproved()
    {
        if (!IsApproved)
        {
            throw Refuse();
        }
    }

    public RefusalException Refuse()
    {
        var (code, message) = Status switch
        {
            PermissionStatus.Pending => ("APP_ACCESS_PENDING", "Access to this app is pending approval."),
            PermissionStatus.Revoked => ("APP_ACCESS_REVOKED", "Access to this app was revoked or has expired."),
            _ => ("APP_PERMISSION_DENIED", "This user has no access to this app."),
        };
        return new RefusalException(RefusalKind.Forbidden, code, message) { PermissionStatus = Status?.Name() ?? "none" };
    }
}

/// <summary>What the user has yet to do before the gate opens.</summary>
public enum GateStep
{
    None,
    SecondFactor,
    Consent,
}

/// <summary>The gate's answer to one session.</summary>
public sealed record Passage(Standing Standing, Session Session, GateStep Step)
{
    public Visitor Visitor => new(Standing.User, Session);

    /// <summary>For callers that have no page on which to show the step.</summary>
    public void RequireOpen()
    {
        Standing.RequireApproved();
        if (Step != GateStep.None)
        {
            throw Step == GateStep.SecondFactor
                ? Refusal.Forbidden("This app needs a second factor. Send the user to the sign-in page.", "MFA_REQUIRED")
                : Refusal.Forbidden("This app needs the user's consent. Send the user to the sign-in page.", "CONSENT_REQUIRED");
        }
    }
}
