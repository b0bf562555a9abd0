namespace Sso.Functions.Identity.Challenges;

public enum Purpose
{
    SignIn,
    Register,
    /// <summary>The PIN that follows a right password.</summary>
    ConfirmPassword,
    ResetPassword,
    /// <summary>Proves an address for a provider that does not vouch for it.</summary>
    LinkProvider,
    /// <summary>Proves a new address for a user who is signed in. It signs nobody in.</summary>
    ChangeAddress,
}

/// <summary>Why a mail is sent, and what to do once the browser that asked has proven the address.</summary>
public sealed record Intent(Purpose Purpose, string Address)
{
    /// <summary>The local URL to go on to.</summary>
    public string? Next { get; init; }
    public string? Name { get; init; }
    public string? Picture { get; init; }
    public string? PasswordHash { get; init; }
    public LinkedIdentity? Identity { get; init; }

    /// <summary>What was shown before the mail was sent.</summary>
    public Proof? Proof { get; init; }
    public string? UserId { get; init; }
}

/// <summary>One mail's link and PIN.</summary>
public sealed class Challenge
{
    public required Intent Intent { get; set; }
    public required string BrowserHash { get; set; }
    public required string LinkHash { get; set; }

    /// <summary>Keyed by the browser's cookie, which is not stored: a plain hash of six digits would hide nothing.</summary>
    public required string PinMac { get; set; }
    public required DateTimeOffset LinkExpiresAt { get; set; }
    public required DateTimeOffset PinExpiresAt { get; set; }
    public int WrongPins { get; set; }
    public bool LinkSpent { get; set; }
    public bool PinSpent { get; set; }

    /// <summary>Another mail of the same request was answered. This one still works, but nobody is waiting for it.</summary>
    public bool Superseded { get; set; }

    public bool WasAskedBy(string? browser) => browser is not null && Secrets.Matches(browser, BrowserHash);

    public DateTimeOffset ExpiresAt() => LinkExpiresAt > PinExpiresAt ? LinkExpiresAt : PinExpiresAt;
}
