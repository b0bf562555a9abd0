using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Sso.Local.Machine;

namespace Sso.Tests.Clients;

/// <summary>An app whose pages hold nothing but what the test puts there, and whose API echoes unless it is told to refuse a token.</summary>
internal sealed class BlankSite : IAsyncDisposable
{
    private readonly LoopbackPort port = LoopbackPort.TakeAny();
    private readonly WebApplication server;

    private BlankSite() => server = port.CreateServer().Build();

    public string Origin => port.Origin;
    public string Html { get; set; } = "";
    public Func<string, bool> Refuses { get; set; } = _ => false;
    public System.Collections.Concurrent.ConcurrentQueue<string> TokensSeen { get; } = new();

    public static async Task<BlankSite> Start()
    {
        var site = new BlankSite();
        site.server.Run(site.Answer);
        await site.server.StartAsync();
        return site;
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        port.Dispose();
    }

    private async Task Answer(HttpContext http)
    {
        if (http.Request.Path != "/api")
        {
            http.Response.ContentType = "text/html; charset=utf-8";
            await http.Response.WriteAsync($"<!doctype html><body>{Html}");
            return;
        }

        var token = http.Request.Headers.Authorization.ToString().Replace("Bearer ", "");
        TokensSeen.Enqueue(token);
        http.Response.StatusCode = Refuses(token) ? 401 : 200;
        await http.Request.Body.CopyToAsync(http.Response.Body);
    }
}
