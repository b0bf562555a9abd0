using Sso.Functions.Hosting;

namespace Sso.Tests.Properties;

public sealed class EveryEndpointTests
{
    [Fact]
    public async Task No_generated_request_makes_any_endpoint_fail()
    {
        await using var upstream = await TestService.Start();
        await using var service = await TestService.Start(
            ("Sso__Providers__upstream__Authority", upstream.Issuer), ("Sso__Providers__upstream__ClientId", "id"), ("Sso__Providers__upstream__ClientSecret", "secret"));
        var live = new LiveValues(service);
        await live.Mend();
        var functions = FunctionCatalog.All.Where(function => function.Endpoint is not null).ToList();
        HashSet<string> served = [];
        List<string> failures = [];

        foreach (var function in functions)
        {
            var failure = await Record.ExceptionAsync(() => GeneratedRequest.To(function).Holds(12, Check, stream: function.Name.Sum(c => c)));
            failures.AddRange(failure is null ? [] : [$"{function.Name}: {failure.Message}"]);

            async Task Check(GeneratedRequest request)
            {
                var reply = await request.Send(service, live);
                // A 503 would be a failure too: it is what a key or a filter that storage rejects turns into.
                if (reply.Status >= 500)
                {
                    Assert.Fail($"{request}\n{reply}");
                }

                if (reply.Status < 400 && request.Method != "OPTIONS" && reply.Header("Location")?.StartsWith("/login?") != true)
                {
                    served.Add(function.Name);
                    await (request.Method != "GET" || request.Route.Contains("logout") ? live.Mend() : Task.CompletedTask);
                }
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n\n", failures));
        Assert.Empty(service.Logs.Errors);
        var shallow = functions.Select(function => function.Name).Except(served).ToList();
        Assert.True(shallow.Count < functions.Count / 4, $"These never got past their checks: {string.Join(", ", shallow)}");
    }
}
