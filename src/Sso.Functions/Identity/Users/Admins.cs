namespace Sso.Functions.Identity.Users;

/// <summary>Who the admins are.</summary>
[Singleton]
public sealed class Admins(UserLists lists, SsoSettings settings)
{
    /// <summary>The role that the user may act in now.</summary>
    public AdminRole RoleOf(User user) => user.IsActive() && user.EmailVerified ? RoleHeldBy(user) : AdminRole.None;

    /// <summary>The role that comes with the account, even while it is disabled or its address is unproven.</summary>
    public AdminRole RoleHeldBy(User user) => IsNamedInSettings(user.Email) ? AdminRole.SuperAdmin : user.AdminRole;

    public bool IsNamedInSettings(string? address) => address is not null && settings.AdminEmails.Contains(address);

    public bool MayChange(Administrator admin, User target) =>
        admin.IsSuperAdmin || (admin.IsAdmin && (RoleHeldBy(target) == AdminRole.None || target.Id == admin.User?.Id));

    public void RequireMayChange(Administrator admin, User target)
    {
        if (!MayChange(admin, target))
        {
            admin.RequireSuperAdmin();
        }
    }

    /// <summary>Who is told of a request for this app.</summary>
    public async Task<IReadOnlyList<string>> DecidersFor(App app)
    {
        if (app.Approvers.Count > 0)
        {
            return app.Approvers;
        }

        var appointed = (await lists.AppointedAdmins(new ListQuery())).Items.Where(admin => admin.User.IsActive());
        return [.. settings.AdminEmails.Union(appointed.Select(admin => admin.User.Email).OfType<string>())];
    }
}
