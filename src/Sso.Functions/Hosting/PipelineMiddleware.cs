using Microsoft.Azure.Functions.Worker.Middleware;
using Sso.Functions.Web;

namespace Sso.Functions.Hosting;

/// <summary>Runs the worker's HTTP functions through <see cref="RequestPipeline"/>.</summary>
public sealed class PipelineMiddleware(RequestPipeline pipeline) : IFunctionsWorkerMiddleware
{
    private readonly Dictionary<string, FunctionEntry> functions = FunctionCatalog.All.ToDictionary(function => function.Name);

    public Task Invoke(FunctionContext context, FunctionExecutionDelegate next)
    {
        if (context.GetHttpContext() is not { } http || functions[context.FunctionDefinition.Name].Endpoint is not { } endpoint)
        {
            return next(context);
        }

        http.TraceIdentifier = context.InvocationId;
        return pipeline.Run(http, endpoint, async () =>
        {
            await next(context);
            // Left in place, the result would run outside the pipeline's error handling, and be sent over gRPC too.
            var invocation = context.GetInvocationResult();
            var result = (IResult)invocation.Value!;
            invocation.Value = null;
            return result;
        });
    }
}
