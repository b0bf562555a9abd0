using Azure.Core.Pipeline;
using Sso.Functions.Hosting;
using Sso.Functions.Platform.Keys;
using Sso.Functions.Platform.Mail;
using Sso.Local.Functions;
using Sso.Local.Mail;

namespace Sso.Local;

/// <summary>One instance of the service: all of its functions, on Kestrel.</summary>
public sealed class LocalHost(WebApplication app) : IAsyncDisposable
{
    public IServiceProvider Services => app.Services;

    /// <param name="configure">Runs last, so what it registers wins.</param>
    public static async Task<LocalHost> Start(
        LoopbackPort port, SsoSettings settings, string dataFolder, Action<IServiceCollection>? configure = null)
    {
        var builder = port.CreateServer();
        var services = builder.Services.AddSso(settings).AddSingleton<AdminLink>();
        services.AddSingleton(provider => new Mailbox(dataFolder, provider.GetRequiredService<TimeProvider>()));
        _ = settings.Mail.IsConfigured
            ? services.AddMailSender(settings)
            : services.AddSingleton<IMailSender>(provider => provider.GetRequiredService<Mailbox>());
        if (settings.KeyVault.Uri is not null)
        {
            services.AddKeyVault(settings);
        }

        services.AddSingleton<QueueBell>().AddSingleton<HttpPipelinePolicy>(provider => provider.GetRequiredService<QueueBell>());
        services.AddHostedService<QueueFunction>().AddHostedService<TimerFunctions>();
        configure?.Invoke(services);
        if (services.All(service => service.ServiceType != typeof(IKeyRing)))
        {
            services.AddSingleton<IKeyRing>(await FileKeyRing.Open(dataFolder));
        }

        var app = builder.Build();
        app.MapHttpFunctions();
        app.MapGet(AdminLink.Path, http => http.RequestServices.GetRequiredService<AdminLink>().Follow(http)).WithOrder(-1);
        if (!settings.Mail.IsConfigured)
        {
            app.MapMailbox(app.Services.GetRequiredService<Mailbox>());
        }

        await app.StartAsync();
        return new LocalHost(app);
    }

    /// <summary>Lets the requests and messages under way finish first.</summary>
    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }
}
