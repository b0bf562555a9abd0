global using Microsoft.AspNetCore.Builder;
global using Microsoft.AspNetCore.Http;
global using Microsoft.Extensions.DependencyInjection;
global using Microsoft.Extensions.Hosting;
global using Microsoft.Extensions.Logging;
global using Sso.Functions.Platform;
global using Sso.Functions.Platform.Settings;
global using Sso.Local.Machine;
