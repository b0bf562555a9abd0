namespace Sso.Functions.Endpoints.Sessions;

[Endpoint(Errors.Api, Callers.AppScripts, Limit.SessionCheck)]
public sealed class Validate(SessionCheck check)
{
    [Function("Session")]
    public Task<IResult> Session([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = "api/public/session")] HttpRequest request) =>
        Answer(request, mayAnswerForNoApp: true);

    [Function("Validate")]
    public Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "options", Route = "api/public/validate")] HttpRequest request) =>
        Answer(request, mayAnswerForNoApp: false);

    private async Task<IResult> Answer(HttpRequest request, bool mayAnswerForNoApp)
    {
        var result = await check.Run(request, request.Header("Origin"), mayAnswerForNoApp);
        return Reply.Json(result.Body, result.Status);
    }
}
