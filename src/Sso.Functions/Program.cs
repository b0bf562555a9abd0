using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Sso.Functions.Hosting;
using Sso.Functions.Platform.Keys;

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
    // Nearly every request needs the keys, so fetch them while the host is still loading functions.
    _ = host.Services.GetRequiredService<IKeyRing>().Current().AsTask();
    await host.RunAsync();
    return 0;
}
catch (SettingsException e)
{
    await Console.Error.WriteLineAsync(e.Message);
    return 1;
}
