namespace Sso.Functions.Identity.Users;

public enum UserStatus
{
    Active,
    Disabled,
    /// <summary>Only the id and any revocations remain, so that neither is reused nor forgotten.</summary>
    Deleted,
}

/// <summary>
/// Everything about one person that must change together. It is one row, so one read answers "may they come in?"
/// and one conditional write makes any change, with the notices that it causes, whole or not at all.
/// </summary>
public sealed class User : Document
{
    public required string Id { get; set; }

    /// <summary>The address that leads to this account. Imported and invited ones start unverified.</summary>
    public string? Email { get; set; }
    public bool EmailVerified { get; set; }

    /// <summary>An address that a provider named without vouching for it. Shown, but never trusted or mailed.</summary>
    public string? UnprovenEmail { get; set; }
    public string Name { get; set; } = "";
    public string? Picture { get; set; }
    public UserStatus Status { get; set; }
    public AdminRole AdminRole { get; set; }
    public DateTimeOffset CreatedAt { get; set; }
    public DateTimeOffset? LastSignInAt { get; set; }
    public string? PasswordHash { get; set; }
    public List<LinkedIdentity> Identities { get; set; } = [];
    public List<Passkey> Passkeys { get; set; } = [];
    public Authenticator? Authenticator { get; set; }

    /// <summary>By client id.</summary>
    public Dictionary<string, Permission> Permissions { get; set; } = [];
    public List<Session> Sessions { get; set; } = [];
    public Logouts Logouts { get; set; } = new();

    /// <summary>Raised to end every token, and every sign-in under way, for good.</summary>
    public int Epoch { get; set; }

    /// <summary>Lookup keys that this account has let go. Whoever takes one inherits its revocations.</summary>
    public List<string> FormerKeys { get; set; } = [];
    public List<Notice> Outbox { get; set; } = [];

    public static string? NormalizeName(string? text) => text?.Trim() switch
    {
        null or "" => null,
        { Length: <= 100 } name when !name.Any(char.IsControl) => name,
        _ => throw Refusal.Invalid("A name must be one line of up to 100 characters.", "INVALID_NAME"),
    };

    public string? VerifiedEmail() => EmailVerified ? Email : null;

    /// <summary>The address to show, proven or not.</summary>
    public string? ShownEmail() => Email ?? UnprovenEmail;

    public bool IsActive() => Status == UserStatus.Active;

    public bool HasSecondFactor() => Authenticator is not null || Passkeys.Count > 0;

    /// <summary>Each way in which this user can start a sign-in.</summary>
    public IEnumerable<string> SignInMethods() =>
        new[] { Email is null ? null : SignInMethod.Email, PasswordHash is null ? null : SignInMethod.Password, Passkeys.Count == 0 ? null : SignInMethod.Passkey }
            .OfType<string>().Union(Identities.Select(identity => identity.Provider));

    public bool Has(LinkedIdentity identity) => Identities.Exists(own => own.Provider == identity.Provider && own.Subject == identity.Subject);

    /// <summary>Whether any way in is left. A provider counts only while it is configured.</summary>
    public bool CanSignIn(SsoSettings settings) =>
        EmailVerified || Passkeys.Count > 0 || Identities.Any(linked => settings.Providers.Any(provider => provider.Name == linked.Provider));

    public Session? FindSession(string id) => Sessions.Find(session => session.Id == id);

    public Permission? PermissionFor(string clientId) => Permissions.GetValueOrDefault(clientId);

    public IEnumerable<string> LookupKeys() =>
        Identities.Select(identity => Lookup.KeyOf(identity.Provider, identity.Subject)).Concat(Email is null ? [] : [Lookup.KeyOf(Email)]);

    /// <summary>Queues a mail to the user, to be sent once this change is stored.</summary>
    public void Notify(Letter letter)
    {
        if (Email is not null)
        {
            Outbox.Add(new Notice { To = Email, Letter = letter });
        }
    }

    public override DateTimeOffset? SweepAt() => Sessions.Min(session => (DateTimeOffset?)session.ExpiresAt);
}

/// <summary>An account at an upstream provider.</summary>
/// <param name="LegacyId">What <see cref="LegacySwitch.ProviderSubject"/> apps know it by, where that is not the subject.</param>
public sealed record LinkedIdentity(string Provider, string Subject, string? Email = null, string? LegacyId = null);
