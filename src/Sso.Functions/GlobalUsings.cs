global using System.Text.Json.Nodes;
global using Microsoft.AspNetCore.Http;
global using Microsoft.Azure.Functions.Worker;
global using Microsoft.Extensions.Logging;
global using Sso.Functions.Platform;
global using Sso.Functions.Platform.Settings;
