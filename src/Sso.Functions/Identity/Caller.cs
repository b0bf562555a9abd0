namespace Sso.Functions.Identity;

/// <summary>Where a request came from.</summary>
/// <param name="Network">What limits count by: the address, or its /64 for IPv6.</param>
public sealed record Caller(string Ip, string Network, string? UserAgent);
