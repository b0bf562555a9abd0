namespace Sso.Functions.Identity.Users;

/// <summary>What admins do to accounts, whether through the API or the console.</summary>
[Singleton]
public sealed class UserAdministration(
    UserStore users, Admins admins, LastSuperAdmin lastSuperAdmin, UserDeletion deletion, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    public async Task<User> Disable(Administrator admin, string id) =>
        await lastSuperAdmin.Guard(await Target(admin, id), () => Change(admin, id, AuditAction.UserDisabled, user =>
        {
            if (user.IsActive())
            {
                user.Status = UserStatus.Disabled;
                user.SignOutEverywhere();
            }
        }));

    public Task<User> Enable(Administrator admin, string id) => Change(admin, id, AuditAction.UserEnabled, user => user.Status = UserStatus.Active);

    public Task<User> SignOutEverywhere(Administrator admin, string id) =>
        Change(admin, id, AuditAction.UserSignedOutEverywhere, user => user.SignOutEverywhere());

    public Task<User> EndSession(Administrator admin, string id, string sessionId) => Change(admin, id, AuditAction.SignedOut, user =>
        user.LogOut(user.FindSession(sessionId)?.Id ?? throw Refusal.NotFound("That session has already ended."), time.GetUtcNow()));

    public async Task Delete(Administrator admin, string id)
    {
        admin.RequireAdmin();
        var user = await users.FindEvenIfDeleted(id) ?? throw UserStore.NotFound();
        // Deleting again succeeds, since the first answer may have been lost.
        if (user.Status != UserStatus.Deleted)
        {
            admins.RequireMayChange(admin, user);
            await deletion.Delete(user, latest => admins.RequireMayChange(admin, latest));
            await audit.Record(AuditAction.UserDeleted, admin, id, detail: user.ShownEmail());
        }
    }

    /// <summary>Gives the address's account a role, making the account if need be. The role counts once the address is proven.</summary>
    public async Task<User> Appoint(Administrator admin, string address, string? name, AdminRole role)
    {
        admin.RequireSuperAdmin();
        return await SetRole(admin, await users.FindOrCreate(address, User.NormalizeName(name)), role, AuditAction.AdminAdded);
    }

    /// <summary>Takes the role away and leaves the account.</summary>
    public async Task<User> Dismiss(Administrator admin, string id)
    {
        admin.RequireSuperAdmin();
        return await SetRole(admin, await users.Get(id), AdminRole.None, AuditAction.AdminRemoved);
    }

    private async Task<User> SetRole(Administrator admin, User target, AdminRole role, string action)
    {
        if (admins.IsNamedInSettings(target.Email) && role != AdminRole.SuperAdmin)
        {
            throw Refusal.Conflict("This super-admin is named in the setting Sso__AdminEmails. Remove the address there.");
        }

        return await (role == AdminRole.SuperAdmin ? Set() : lastSuperAdmin.Guard(target, Set));

        Task<User> Set() => Change(admin, target.Id, action, Give, role == AdminRole.None ? null : role.Name());

        void Give(User user)
        {
            if (role != AdminRole.None && admins.RoleHeldBy(user) == AdminRole.None)
            {
                user.Notify(new Letter(
                    $"You are now an admin of {settings.Brand.Name}",
                    [$"{admin.Name} gave you the role {role.Name()}. Sign in as {user.Email} to use it."],
                    new LetterLink("Open the console", $"{settings.Issuer}/console")));
            }

            user.AdminRole = role;
        }
    }

    private async Task<User> Target(Administrator admin, string id)
    {
        admin.RequireAdmin();
        var user = await users.Get(id);
        admins.RequireMayChange(admin, user);
        return user;
    }

    private async Task<User> Change(Administrator admin, string id, string action, Action<User> change, string? detail = null)
    {
        admin.RequireAdmin();
        var user = await users.Change(id, latest =>
        {
            admins.RequireMayChange(admin, latest);
            change(latest);
        });
        await audit.Record(action, admin, id, detail: detail ?? user.ShownEmail());
        return user;
    }
}
