using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace Sso.EmptyApp;

public static class Hello
{
    [Function("Hello")]
    public static Task Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "hello")] HttpRequest request) =>
        request.HttpContext.Response.WriteAsync("hello");
}
