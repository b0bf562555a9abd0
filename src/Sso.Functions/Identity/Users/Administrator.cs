namespace Sso.Functions.Identity.Users;

public enum AdminRole
{
    None,
    Admin,
    SuperAdmin,
}

/// <summary>Whoever is using the admin API or the console: an admin, an app's approver, or a machine.</summary>
/// <param name="Name">For the audit log: an address or a client id.</param>
/// <param name="User">Null for a machine.</param>
public sealed record Administrator(string Name, AdminRole Role, User? User, Caller Caller)
{
    public bool IsAdmin => Role != AdminRole.None;

    public bool IsSuperAdmin => Role == AdminRole.SuperAdmin;

    public bool IsApproverOf(App app) => User?.VerifiedEmail() is { } address && app.Approvers.Contains(address);

    public bool DecidesFor(App app) => IsAdmin || IsApproverOf(app);

    public void RequireAdmin()
    {
        if (!IsAdmin)
        {
            throw Refusal.Forbidden("Only an admin may do this.");
        }
    }

    public void RequireSuperAdmin()
    {
        RequireAdmin();
        if (!IsSuperAdmin)
        {
            throw Refusal.Forbidden("Only a super-admin may do this.", "INSUFFICIENT_ROLE");
        }
    }
}
