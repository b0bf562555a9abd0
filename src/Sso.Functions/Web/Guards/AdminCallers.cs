namespace Sso.Functions.Web;

/// <summary>Lets admins, approvers and <c>sso:admin</c> machines in. Each rule then checks what it needs of them.</summary>
[Singleton]
public sealed class AdminCallers(Visitors visitors, AccessTokens tokens, Admins admins, AppStore apps, RequestLimits limits, SsoSettings settings)
{
    public async Task<Administrator> RequireAdmin(HttpRequest request)
    {
        var admin = await RequireAdminOrApprover(request);
        admin.RequireAdmin();
        return admin;
    }

    public async Task<Administrator> RequireSuperAdmin(HttpRequest request)
    {
        var admin = await RequireAdminOrApprover(request);
        admin.RequireSuperAdmin();
        return admin;
    }

    public async Task<Administrator> RequireAdminOrApprover(HttpRequest request)
    {
        var isApi = request.State().Endpoint.Limit == Limit.Admin;
        if (isApi && request.BearerToken() is { } token)
        {
            var bearer = await tokens.Require(token);
            if (bearer.Standing is not null || !bearer.Claims.Scopes.Contains(Scopes.Admin))
            {
                throw Refusal.Forbidden($"The admin API takes only client-credentials tokens with the scope {Scopes.Admin}.");
            }

            limits.CountProven(request, Limit.AdminPerApp, bearer.App.Id);
            return new Administrator(bearer.App.Id, AdminRole.SuperAdmin, null, request.Caller());
        }

        var visitor = await visitors.Require(request);
        if (isApi)
        {
            limits.CountProven(request, Limit.AdminPerSession, visitor.Session.Id);
        }

        var admin = await Of(visitor, request.Caller()) ?? throw Refusal.Forbidden("This is for admins and approvers only.");
        return settings.SignIn.AdminsNeedMfa && !visitor.Session.HasMfa()
            ? throw Refusal.Forbidden("Admins and approvers need a second factor. Sign in with one at /login/mfa.", "MFA_REQUIRED")
            : admin;
    }

    /// <summary>Null for a user who is neither an admin nor an approver.</summary>
    public async Task<Administrator?> Of(Visitor visitor, Caller caller)
    {
        var admin = new Administrator(visitor.User.VerifiedEmail() ?? visitor.User.Id, admins.RoleOf(visitor.User), visitor.User, caller);
        return admin.IsAdmin || (await apps.All()).Items.Any(admin.IsApproverOf) ? admin : null;
    }
}
