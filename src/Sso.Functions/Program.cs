using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Sso.Functions.Hosting;

try
{
    var builder = FunctionsApplication.CreateBuilder(args);
    var settings = new SsoSettings(builder.Configuration);
    builder.ConfigureFunctionsWebApplication();
    builder.UseMiddleware<PipelineMiddleware>();
    builder.Services
        .AddSingleton<IFunctionActivator, SingletonActivator>()
        .AddSso(settings)
        .AddKeyVault(settings)
        .AddMailSender(settings)
        .AddTelemetry(builder.Configuration);

    using var host = builder.Build();
    WarmUp.Start(host.Services);
    await host.RunAsync();
    return 0;
}
catch (SettingsException e)
{
    await Console.Error.WriteLineAsync(e.Message);
    return 1;
}
