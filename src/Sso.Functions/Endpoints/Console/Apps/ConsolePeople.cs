namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsolePeople(AdminCallers callers, AppStore apps, UserLists lists, Invitations invitations, TimeProvider time)
{
    [Function("ConsoleAppPeople")]
    public async Task<IResult> Run(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "console/apps/{id}/people")] HttpRequest request, string id)
    {
        var (admin, app, given) = (await callers.RequireAdmin(request), await apps.Get(id), await request.ReadParameters());
        var people = await lists.Members(id, given.ListQuery());
        return request.IsRead() ? Reply.Page(Page(null)) : await Reply.Form(request, Invite, refusal => Page(refusal.Message));

        async Task<IResult> Invite()
        {
            var outcomes = await invitations.Invite(admin, id, given.Split("addresses", ",;"), given["role"], given.EndOfAccess(time));
            return Outcomes.Redirect(app.ConsoleUrl("people"), outcomes.CountBy(outcome => outcome switch
            {
                InvitationOutcome.Invited => "invited",
                InvitationOutcome.AlreadyApproved => "unchanged",
                _ => "barred",
            }).Select(count => (count.Key, count.Value)));
        }

        PeoplePage Page(string? error) => new() { Admin = admin, Given = given, Error = error, App = app, People = people };
    }
}
