using System.Text.Json.Serialization;

namespace Sso.Functions.Identity.Sessions;

/// <summary>One signed-in browser. Its id is the <c>sid</c> claim.</summary>
public sealed class Session
{
    private static readonly TimeSpan RenewalStep = TimeSpan.FromMinutes(10);

    public required string Id { get; set; }
    public string CookieHash { get; set; } = "";

    /// <summary>Of <c>sso_token</c>, which sibling apps' servers see, and which therefore counts for less.</summary>
    public string SharedCookieHash { get; set; } = "";
    public DateTimeOffset SignedInAt { get; set; }
    public DateTimeOffset LastUsedAt { get; set; }
    public DateTimeOffset ExpiresAt { get; set; }

    /// <summary>A <see cref="SignInMethod"/>, or a provider's name.</summary>
    public string Method { get; set; } = "";
    public List<string> Amr { get; set; } = [];
    public string? Ip { get; set; }
    public string? UserAgent { get; set; }

    /// <summary>The apps entered in this session, which are told when it ends.</summary>
    public List<string> Apps { get; set; } = [];

    /// <summary>The mark from before a step-up replaced the cookies, so that a step-up does not pass for a fresh sign-in.</summary>
    public string? KeptMark { get; set; }

    /// <summary>Differs after every sign-in, which tells a fresh one from an old one without comparing clocks.</summary>
    [JsonIgnore]
    public string SignInMark => KeptMark ?? Secrets.Hash(CookieHash)[..10];

    public bool HasMfa() => Amr.Contains(Sessions.Amr.Mfa);

    // Use is recorded in steps, so that most requests write nothing.
    public bool IsDueForRenewal(DateTimeOffset now) => now - LastUsedAt >= RenewalStep;

    public void Renew(DateTimeOffset now, TimeSpan lifetime) => (LastUsedAt, ExpiresAt) = (now, now + lifetime);
}

public static class SignInMethod
{
    public const string Password = "password";
    public const string Email = "email";
    public const string Passkey = "passkey";
}

/// <summary>Values of the <c>amr</c> claim. RFC 8176 has none for mail or federation.</summary>
public static class Amr
{
    public const string Password = "pwd";
    public const string Email = "email";
    public const string Provider = "fed";
    public const string OneTimeCode = "otp";
    public const string HardwareKey = "hwk";
    public const string SoftwareKey = "swk";
    public const string UserPresent = "user";
    public const string Mfa = "mfa";
}
