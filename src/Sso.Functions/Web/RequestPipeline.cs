namespace Sso.Functions.Web;

[Singleton]
public sealed class RequestPipeline
{
    public async Task Run(HttpContext http, EndpointAttribute endpoint, Func<Task<IResult>> function) => await (await function()).ExecuteAsync(http);
}
