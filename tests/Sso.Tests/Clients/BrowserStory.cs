using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;

namespace Sso.Tests.Clients;

/// <summary>Ann's browser, a blank app, and a service whose traffic is seen from the server's side, where preflights show.</summary>
public abstract class BrowserStory(BrowserStory.WatchedService watched) : IClassFixture<BrowserStory.WatchedService>, IAsyncLifetime
{
    protected WatchedService Traffic { get; } = watched;
    protected TestService Service { get; } = watched.Service;
    protected Person Ann { get; } = watched.Service.NewPerson("ann");
    protected IBrowserContext Browser { get; private set; } = null!;
    private protected BlankSite Site { get; private set; } = null!;

    public virtual async ValueTask InitializeAsync()
    {
        Traffic.Requests.Clear();
        Traffic.IsDown = false;
        Browser = await Chromium.NewProfile();
        Site = await BlankSite.Start();
    }

    public async ValueTask DisposeAsync()
    {
        await (Browser?.DisposeAsync() ?? default);
        await (Site?.DisposeAsync() ?? default);
        GC.SuppressFinalize(this);
    }

    /// <summary>Signs Ann in at the service without its pages, which other tests cover.</summary>
    protected async Task GiveBrowserASession()
    {
        await Ann.SignIn();
        await Browser.AddCookiesAsync(Ann.Cookies.GetAllCookies().Select(cookie => new Cookie { Name = cookie.Name, Value = cookie.Value, Url = Service.Issuer }));
    }

    protected void AssertNoPreflight()
    {
        Assert.NotEmpty(Traffic.Requests);
        Assert.DoesNotContain(Traffic.Requests, request => request.StartsWith("OPTIONS"));
    }

    public sealed class WatchedService : ServiceFixture, IStartupFilter
    {
        public ConcurrentQueue<string> Requests { get; } = new();
        public bool IsDown { get; set; }

        protected override ServiceOptions Options => new() { Services = services => services.AddSingleton<IStartupFilter>(this) };

        public int Count(string request) => Requests.Count(seen => seen == request);

        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use(async (http, rest) =>
        {
            Requests.Enqueue($"{http.Request.Method} {http.Request.Path}");
            if (IsDown)
            {
                http.Response.StatusCode = 503;
                http.Response.Headers.AccessControlAllowOrigin = http.Request.Headers.Origin;
                http.Response.Headers.AccessControlAllowCredentials = "true";
                return;
            }

            await rest(http);
        }));
    }
}
