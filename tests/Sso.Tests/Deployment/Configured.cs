using Microsoft.Extensions.Configuration;
using Sso.Functions.Platform.Settings;

namespace Sso.Tests.Deployment;

internal static class Configured
{
    /// <summary>Reads app settings as the deployed app does, with no local defaults.</summary>
    public static SsoSettings From(IEnumerable<KeyValuePair<string, string>> appSettings) => new(new ConfigurationBuilder()
        .AddInMemoryCollection(appSettings.Select(setting => KeyValuePair.Create(setting.Key.Replace("__", ":"), (string?)setting.Value)))
        .Build());

    /// <summary>These settings, and the two that nothing starts without.</summary>
    public static SsoSettings With(params (string Name, string Value)[] settings) => From(settings
        .Append(("Sso__Issuer", "https://sso.example"))
        .Append(("Sso__Storage__ConnectionString", "UseDevelopmentStorage=true"))
        .ToDictionary());
}
