namespace Sso.Functions.Endpoints.Console;

/// <summary>One user's access to one app, reached from the page of either.</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleAccess(AdminCallers callers, UserStore users, AppStore apps, AccessDecisions decisions, TimeProvider time)
{
    [Function("ConsoleUserAccess")]
    public async Task<IResult> Set(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "console/users/{id}/access")] HttpRequest request, string id)
    {
        var admin = await callers.RequireAdmin(request);
        var ((standing, section, back), given) = (await Find(request, id), await request.ReadParameters());
        var end = standing.IsApproved ? standing.Permission!.ExpiresAt : null;
        return request.IsRead() ? Reply.Page(Page(null)) : await Reply.Form(request, Save, refusal => Page(refusal.Message));

        async Task<IResult> Save()
        {
            // The API can set a time of day, which this form must not move.
            var expiresAt = given["until"] == end?.AsField() ? end : given.EndOfAccess(time);
            await decisions.Decide(admin, id, standing.App.Id, new Decision(PermissionStatus.Approved, given["role"], expiresAt));
            return Outcomes.Redirect(back, "saved");
        }

        AccessPage Page(string? error) => new()
        {
            Admin = admin,
            Given = given,
            Error = error,
            Standing = standing,
            Until = request.IsRead() ? end?.AsField() : given["until"],
            Section = section,
            Back = back,
        };
    }

    [Function("ConsoleUserRevoke")]
    public async Task<IResult> Revoke(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "console/users/{id}/revoke")] HttpRequest request, string id)
    {
        var admin = await callers.RequireAdmin(request);
        var ((user, app, _), section, back) = await Find(request, id);
        var consequence =
            $"The tokens that {user.Email ?? user.Name} has for {app.Name} end at once. They cannot ask again, but an admin can approve them again.";
        return await new Question($"Revoke access to {app.Name}?", consequence, "Revoke access", section, back) { AsksForReason = true }
            .Ask(request, admin, "revoked", form => decisions.Decide(admin, id, app.Id, new Decision(PermissionStatus.Revoked, Reason: form["reason"])));
    }

    private async Task<(Standing Standing, string Section, string Back)> Find(HttpRequest request, string id)
    {
        var query = request.ReadQuery();
        var standing = Standing.Of(await users.Get(id), await apps.Get(query.Required("app")), time.GetUtcNow());
        return query["from"] == "app" ? (standing, "apps", standing.App.ConsoleUrl("people")) : (standing, "users", standing.User.ConsoleUrl());
    }
}
