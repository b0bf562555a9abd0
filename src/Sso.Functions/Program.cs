using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.Hosting;
using Sso.Functions.Hosting;

var builder = FunctionsApplication.CreateBuilder(args);
builder.ConfigureFunctionsWebApplication();
builder.UseMiddleware<PipelineMiddleware>();
builder.Services.AddSso(new SsoSettings(builder.Configuration));
builder.Build().Run();
