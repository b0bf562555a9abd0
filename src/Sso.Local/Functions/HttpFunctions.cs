using System.Linq.Expressions;
using System.Reflection;
using Microsoft.AspNetCore.Routing;
using Microsoft.Azure.Functions.Worker;
using Sso.Functions.Hosting;
using Sso.Functions.Web;

namespace Sso.Local.Functions;

/// <summary>Routes requests as the Functions host does: the first match by function name, and 404 for a wrong method.</summary>
internal static class HttpFunctions
{
    private static readonly HttpFunction[] All =
    [
        .. from function in FunctionCatalog.All
           let trigger = function.Trigger<HttpTriggerAttribute>()
           where trigger is not null
           select new HttpFunction(function, trigger, new(() => Compile(function.Method))),
    ];

    private delegate Task<IResult> Invoker(object instance, HttpRequest request);

    public static void MapHttpFunctions(this WebApplication app)
    {
        var pipeline = app.Services.GetRequiredService<RequestPipeline>();
        foreach (var (order, (function, trigger, invoker)) in All.Index())
        {
            var endpoint = function.Endpoint!;
            object? instance = null;
            app.Map(trigger.Route ?? function.Name, Serve).WithOrder(order).WithMetadata(new HttpMethodMetadata(trigger.Methods ?? []));

            Task Serve(HttpContext http) => pipeline.Run(http, endpoint, () =>
                invoker.Value(instance ??= app.Services.GetRequiredService(function.Method.DeclaringType!), http.Request));
        }

        app.Map("{*path}", http => Results.NotFound().ExecuteAsync(http)).WithOrder(All.Length);
    }

    private static Invoker Compile(MethodInfo method)
    {
        var (instance, request) = (Expression.Parameter(typeof(object)), Expression.Parameter(typeof(HttpRequest)));
        var routeValues = method.GetParameters().Skip(1)
            .Select(parameter =>
                Expression.Call(typeof(HttpFunctions), nameof(RouteValue), null, request, Expression.Constant(parameter.Name)));
        var call = Expression.Call(Expression.Convert(instance, method.DeclaringType!), method, [request, .. routeValues]);
        return Expression.Lambda<Invoker>(call, instance, request).Compile();
    }

    private static string? RouteValue(HttpRequest request, string name) => (string?)request.RouteValues[name];

    private sealed record HttpFunction(FunctionEntry Function, HttpTriggerAttribute Trigger, Lazy<Invoker> Invoker);
}
