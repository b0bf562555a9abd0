using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace Sso.Tests.BadDay;

public class OversizedInputTests
{
    private const int KiB = 1024, MiB = 1024 * KiB;

    [Fact]
    public async Task Oversized_and_over_nested_input_is_refused_at_once_within_512_MB()
    {
        using var free = Sso.Local.Machine.LoopbackPort.TakeAny();
        var port = free.Number;
        free.Dispose();
        await using var host = LocalProcess.Start(TestRun.NewFolder(), ["--port", $"{port}"], new()
        {
            ["DOTNET_GCHeapHardLimit"] = $"{384 * MiB:x}",
            ["Sso__Storage__ConnectionString"] = await TestRun.NewStorage(),
            ["Sso__Storage__TimeoutMilliseconds"] = "60000",
            ["Sso__RateLimits__Enabled"] = "false",
        });
        var site = await host.Announced();
        await site.Admin.SignIn();
        var cookie = $"Cookie: sso_session={site.Admin.Cookie("sso_session")}";
        (string Path, int Limit)[] targets =
        [
            ("/api/oauth/token", 64 * KiB), ("/api/public/login", 64 * KiB), ("/login", 64 * KiB), ("/api/admin/oauth-clients", 64 * KiB),
            ("/api/admin/import", 10 * MiB),
        ];

        // Neither body is ever finished, so an answer shows that the service did not wait to read it.
        var statuses = await Task.WhenAll(Enumerable.Range(0, 8).SelectMany(_ => targets).SelectMany(target => new[]
        {
            StatusOf(port, target.Path, $"{cookie}\r\nContent-Length: {1024 * MiB}\r\n\r\n", 0),
            StatusOf(port, target.Path, $"{cookie}\r\nTransfer-Encoding: chunked\r\n\r\n{1024 * MiB:x}\r\n", target.Limit + 1),
        }));

        Assert.All(statuses, status => Assert.Equal("413", status));
        foreach (var (path, _) in targets[..4])
        {
            (await site.Admin.Post(path, Json($"{{\"a\":{new string('[', 32)}{new string(']', 32)}}}"))).Expect(400);
            (await site.Admin.Post(path, Json($"{{\"a\":{new string('[', 60_000)}"))).Expect(400);
        }

        (await site.Admin.Post("/api/admin/oauth-clients", Json($"{{\"name\":\"Deep\",\"a\":{new string('[', 31)}{new string(']', 31)}}}"))).Expect(201);
        Assert.InRange(Process.GetProcessById(host.Id).PeakWorkingSet64, 0, 512_000_000);
    }

    private static StringContent Json(string text) => new(text, null, "application/json");

    private static async Task<string> StatusOf(int port, string path, string headers, int bodyBytes)
    {
        using var client = new TcpClient("127.0.0.1", port);
        var stream = client.GetStream();
        await stream.WriteAsync(Encoding.ASCII.GetBytes($"POST {path} HTTP/1.1\r\nHost: localhost\r\n{headers}"));
        await stream.WriteAsync(new byte[bodyBytes]);
        return (await new StreamReader(stream).ReadLineAsync().WaitAsync(TestRun.Patience))!.Split(' ')[1];
    }
}
