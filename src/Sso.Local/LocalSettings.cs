using Microsoft.Extensions.Configuration;

namespace Sso.Local;

public static class LocalSettings
{
    private const string FileName = "local.settings.json";

    /// <summary>The values of <c>local.settings.json</c> in the current folder, and over them the environment's.</summary>
    public static Dictionary<string, string?> Read()
    {
        var given = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase);
        foreach (var (key, value) in ReadFile().Concat(new ConfigurationBuilder().AddEnvironmentVariables().Build().AsEnumerable()))
        {
            if (!string.IsNullOrWhiteSpace(value))
            {
                given[key.Replace(":", "__", StringComparison.Ordinal)] = value;
            }
        }

        return given;
    }

    /// <summary>Checks settings named like <c>Sso__Issuer</c>, filling in the local defaults.</summary>
    /// <exception cref="SettingsException">One is bad.</exception>
    public static SsoSettings Complete(IEnumerable<KeyValuePair<string, string?>> given, string origin, string? connectionString)
    {
        var defaults = new Dictionary<string, string?>
        {
            ["Sso:Issuer"] = origin,
            ["Sso:AdminEmails"] = "admin@example.com",
            ["Sso:Network:AllowPrivateBackchannel"] = "true",
            ["Sso:Storage:ConnectionString"] = connectionString,
        };
        var chosen = given.Select(pair => KeyValuePair.Create(pair.Key.Replace("__", ":", StringComparison.Ordinal), pair.Value));
        return new SsoSettings(new ConfigurationBuilder().AddInMemoryCollection(defaults).AddInMemoryCollection(chosen).Build());
    }

    private static IEnumerable<KeyValuePair<string, string?>> ReadFile()
    {
        try
        {
            var file = new ConfigurationBuilder().AddJsonFile(Path.GetFullPath(FileName), optional: true).Build();
            return file.GetSection("Values").AsEnumerable(makePathsRelative: true);
        }
        catch (InvalidDataException e)
        {
            throw new StartupException($"{FileName} is not valid: {e.GetBaseException().Message}", e);
        }
    }
}
