using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace Sso.Functions.Platform.Settings;

/// <summary>Start-up stops with this; its message names each bad setting.</summary>
public sealed class SettingsException(string message) : Exception(message);

/// <summary>Reads <c>Sso__*</c> values, collecting every problem so that one start-up reports them all.</summary>
internal sealed class SettingsReader(IConfiguration configuration)
{
    private readonly List<string> problems = [];

    /// <summary>The full names of the settings that were asked for.</summary>
    public SortedSet<string> Names { get; } = new(StringComparer.OrdinalIgnoreCase);

    public string? Text(string name)
    {
        Names.Add($"Sso__{name}");
        var value = configuration[KeyOf(name)]?.Trim();
        if (value?.StartsWith("@Microsoft.KeyVault(", StringComparison.Ordinal) == true)
        {
            Reject(name, "is a Key Vault reference that the platform could not resolve.");
            return null;
        }

        return string.IsNullOrEmpty(value) ? null : value;
    }

    public string? Text(string name, Func<string, bool> isValid, string expectation)
    {
        var value = Text(name);
        if (value is null || isValid(value))
        {
            return value;
        }

        Reject(name, $"must be {expectation}.");
        return null;
    }

    public string[] List(string name, Func<string, bool> isValid, string expectation) =>
        Split(Text(name, text => Split(text).All(isValid), $"{expectation}, separated by commas"));

    public bool Flag(string name, bool fallback) =>
        Text(name, text => bool.TryParse(text, out _), "true or false") is { } value ? bool.Parse(value) : fallback;

    public int Number(string name, int fallback, int most = 1_000_000) =>
        Text(name, text => int.TryParse(text, CultureInfo.InvariantCulture, out var n) && n >= 1 && n <= most, $"a whole number from 1 to {most}")
            is { } value ? int.Parse(value, CultureInfo.InvariantCulture) : fallback;

    public Uri? Url(string name) =>
        Text(name, IsSecureUrl, "an https:// URL (or http:// on loopback) with no query") is { } value ? new Uri(value) : null;

    public IEnumerable<string> Children(string name) => configuration.GetSection(KeyOf(name)).GetChildren().Select(child => child.Key);

    public void Reject(string name, string problem) => problems.Add($"Sso__{name} {problem}");

    public void ThrowIfAnyIsBad()
    {
        // A misspelt name would otherwise leave a safeguard silently off.
        var given = configuration.GetSection("Sso").AsEnumerable().Where(pair => !string.IsNullOrEmpty(pair.Value));
        var unknown = given.Select(pair => pair.Key.Replace(":", "__", StringComparison.Ordinal)).Where(name => !Names.Contains(name));
        problems.AddRange(unknown.Select(name => $"{name} is not a setting. Check its spelling against docs/settings.md."));
        if (problems.Count > 0)
        {
            throw new SettingsException(string.Join(Environment.NewLine, problems));
        }
    }

    private static string KeyOf(string name) => $"Sso:{name.Replace("__", ":", StringComparison.Ordinal)}";

    private static string[] Split(string? text) =>
        text?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static bool IsSecureUrl(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && (url.Scheme == Uri.UriSchemeHttps || (url.Scheme == Uri.UriSchemeHttp && url.IsLoopback))
        && url is { Query: "", Fragment: "", UserInfo: "" };
}
