using Sso.Functions.Platform.Telemetry;

namespace Sso.Functions.Web;

/// <summary>What every HTTP function runs inside, on Azure and in the local host alike.</summary>
[Singleton]
public sealed partial class RequestPipeline(
    ClientAddresses addresses,
    OriginRules origins,
    RequestLimits limits,
    ErrorReplies errors,
    SsoMetrics metrics,
    SsoSettings settings,
    ILogger<RequestPipeline> logger)
{
    public async Task Run(HttpContext http, EndpointAttribute endpoint, Func<Task<IResult>> function)
    {
        var state = new RequestState(endpoint, addresses);
        http.Features.Set(state);
        SetSafeDefaults(http);
        using var scope = logger.BeginScope<KeyValuePair<string, object?>[]>([new("RequestId", http.TraceIdentifier)]);
        try
        {
            await (await Answer(http.Request, state, function)).ExecuteAsync(http);
        }
        catch (Exception e) when (!http.Response.HasStarted)
        {
            await errors.For(http.Request, endpoint.Errors, Report(http, e)).ExecuteAsync(http);
        }
        catch (Exception e)
        {
            // Part of the reply has gone. Cutting the connection keeps it from passing for the whole.
            Report(http, e);
            http.Abort();
        }
    }

    private async Task<IResult> Answer(HttpRequest request, RequestState state, Func<Task<IResult>> function)
    {
        await origins.Apply(request, state.Endpoint.Callers);
        if (HttpMethods.IsOptions(request.Method))
        {
            return Results.NoContent();
        }

        if (!RequestLimits.CanBeProven(state.Endpoint.Limit))
        {
            limits.CountByIp(request);
            return await function();
        }

        try
        {
            return await function();
        }
        catch (UnavailableException)
        {
            // The outage may be all that kept the caller from proving who it is.
            state.IsCounted = true;
            throw;
        }
        finally
        {
            // Only now is it known that the caller proved nothing. Over the limit, this replaces the answer with a 429.
            limits.CountByIp(request);
        }
    }

    private void SetSafeDefaults(HttpContext http)
    {
        var headers = http.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers["X-Request-Id"] = http.TraceIdentifier;
        if (settings.IsHttps)
        {
            headers.StrictTransportSecurity = "max-age=31536000";
        }
    }

    private Failure Report(HttpContext http, Exception exception)
    {
        var failure = Failure.From(exception, http);
        metrics.Failed(failure.Code);
        switch (failure.Status)
        {
            case StatusCodes.Status500InternalServerError:
                LogCrash(http.TraceIdentifier, exception);
                break;
            case StatusCodes.Status503ServiceUnavailable:
                LogOutage(http.TraceIdentifier, exception);
                break;
            default:
                LogRefusal(http.TraceIdentifier, failure.Status, failure.Code);
                break;
        }

        return failure;
    }

    [LoggerMessage(LogLevel.Error, "Request {RequestId} failed.")]
    private partial void LogCrash(string requestId, Exception exception);

    [LoggerMessage(LogLevel.Warning, "Request {RequestId} met an outage.")]
    private partial void LogOutage(string requestId, Exception exception);

    [LoggerMessage(LogLevel.Information, "Request {RequestId} was refused with {Status} {Code}.")]
    private partial void LogRefusal(string requestId, int status, string code);
}
