namespace Sso.Functions.Platform;

/// <summary>Something we depend on is down or busy. The caller gets a 503 and may try again.</summary>
public sealed class UnavailableException(string dependency, Exception? cause = null)
    : Exception($"The {dependency} is unavailable.", cause)
{
    public string Dependency { get; } = dependency;
}
