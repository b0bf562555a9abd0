namespace Sso.Functions.Endpoints.Console;

[Endpoint(Errors.Page, Callers.OwnOrigin)]
public sealed class ConsoleImport(AdminCallers callers)
{
    [Function("ConsoleImport")]
    public async Task<IResult> Show([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/import")] HttpRequest request)
    {
        var admin = await callers.RequireAdmin(request);
        admin.RequireSuperAdmin();
        return Reply.Page(new ImportPage { Admin = admin });
    }
}
