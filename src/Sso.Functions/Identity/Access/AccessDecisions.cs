namespace Sso.Functions.Identity.Access;

/// <param name="Role">Null keeps the role, or takes the app's first.</param>
public sealed record Decision(PermissionStatus Status, string? Role = null, DateTimeOffset? ExpiresAt = null, string? Reason = null)
{
    /// <summary>Refuses if the request is no longer pending, so that two approvers cannot overrule each other unawares.</summary>
    public bool OnlyIfPending { get; init; }
}

/// <summary>What admins and approvers decide, whether through the API or the console.</summary>
[Singleton]
public sealed class AccessDecisions(UserStore users, UserLists lists, AppStore apps, Admins admins, AuditLog audit, TimeProvider time)
{
    /// <summary>The pending requests that this admin or approver may decide.</summary>
    public async Task<Slice<Standing>> Pending(Administrator admin, ListQuery query)
    {
        var all = await apps.All();
        var page = await lists.PendingRequests(query, clientId => all.Find(clientId) is { } app && admin.DecidesFor(app));
        var requests = page.Items.Select(request => new Standing(request.User, all.Find(request.ClientId)!, PermissionStatus.Pending));
        return new([.. requests.Where(request => MayDecide(admin, request))], page.Next);
    }

    /// <summary>Another admin's request is for the app's approvers and super-admins only.</summary>
    public bool MayDecide(Administrator admin, Standing request) => admin.IsApproverOf(request.App) || admins.MayChange(admin, request.User);

    public async Task<Standing> Decide(Administrator admin, string userId, string clientId, Decision decision)
    {
        var app = await apps.Find(clientId);
        if (app is null || !admin.IsApproverOf(app))
        {
            admin.RequireAdmin();
        }

        var now = time.GetUtcNow();
        Validate(decision, app ?? throw Refusal.NotFound("There is no app with that id."), now);
        var wasPending = false;
        var user = await users.Change(userId, latest =>
        {
            wasPending = latest.PermissionFor(app.Id)?.Status == PermissionStatus.Pending;
            if (!wasPending && decision.OnlyIfPending)
            {
                throw Refusal.Conflict("That request has already been decided.");
            }

            if (!wasPending || !admin.IsApproverOf(app))
            {
                admins.RequireMayChange(admin, latest);
            }

            var permission = latest.SetAccess(app.Id, decision.Status, admin.Name, now);
            permission.Role = decision.Role ?? (app.Roles.Contains(permission.Role) ? permission.Role : app.Roles[0]);
            (permission.ExpiresAt, permission.Reason) = (decision.ExpiresAt, decision.Reason);
            if (wasPending && decision.Status != PermissionStatus.Pending)
            {
                latest.Notify(
                    decision.Status == PermissionStatus.Approved ? AccessLetters.Approved(app, permission) : AccessLetters.Denied(app, decision.Reason));
            }
        });
        var (action, detail) = decision.Status switch
        {
            PermissionStatus.Approved => (AuditAction.AccessApproved, user.Permissions[app.Id].Role),
            PermissionStatus.Revoked => (wasPending ? AuditAction.AccessDenied : AuditAction.AccessRevoked, decision.Reason),
            _ => (AuditAction.AccessRequested, null),
        };
        await audit.Record(action, admin, userId, app.Id, detail);
        return Standing.Of(user, app, now);
    }

    internal static void Validate(Decision decision, App app, DateTimeOffset now)
    {
        var problem = decision switch
        {
            { Role: { } role } when !app.Roles.Contains(role) => $"role must be one of this app's: {string.Join(", ", app.Roles)}.",
            { ExpiresAt: { } end } when end <= now => "expiresAt must be in the future.",
            { Reason.Length: > 500 } => "reason may have 500 characters at most.",
            _ => null,
        };
        if (problem is not null)
        {
            throw Refusal.Invalid(problem);
        }
    }
}
