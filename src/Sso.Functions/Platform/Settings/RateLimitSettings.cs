namespace Sso.Functions.Platform.Settings;

/// <summary>The request limits that each instance counts per minute. A member's name is its setting's name.</summary>
public enum Limit
{
    None,
    Authorize,
    Token,
    TokenPerApp,
    TokenPerUser,
    UserInfo,
    UserInfoPerToken,
    Introspect,
    IntrospectPerApp,
    SessionCheck,
    SessionCheckPerToken,
    SessionCheckPerCookie,
    Health,
    SignIn,
    PasskeyChallenge,
    Admin,
    AdminPerSession,
    AdminPerApp,
}

public sealed class RateLimitSettings
{
    private readonly Dictionary<Limit, int> perMinute = new()
    {
        [Limit.Authorize] = 120,
        [Limit.Token] = 30,
        [Limit.TokenPerApp] = 6000,
        [Limit.TokenPerUser] = 30,
        [Limit.UserInfo] = 600,
        [Limit.UserInfoPerToken] = 600,
        [Limit.Introspect] = 300,
        [Limit.IntrospectPerApp] = 6000,
        [Limit.SessionCheck] = 600,
        [Limit.SessionCheckPerToken] = 60,
        [Limit.SessionCheckPerCookie] = 1200,
        [Limit.Health] = 1000,
        [Limit.SignIn] = 30,
        [Limit.PasskeyChallenge] = 120,
        [Limit.Admin] = 30,
        [Limit.AdminPerSession] = 30,
        [Limit.AdminPerApp] = 600,
    };

    internal RateLimitSettings(SettingsReader read)
    {
        Enabled = read.Flag("RateLimits__Enabled", true);
        RegistrationsPerHour = read.Number("RateLimits__RegistrationsPerHour", 5, 1000);
        MailsPerQuarterHour = read.Number("RateLimits__MailsPerQuarterHour", 5, 1000);
        MailsPerHour = read.Number("RateLimits__MailsPerHour", 50, 1000);
        foreach (var (limit, fallback) in perMinute.ToArray())
        {
            perMinute[limit] = read.Number($"RateLimits__{limit}", fallback, 100_000_000);
        }
    }

    public bool Enabled { get; }
    public int RegistrationsPerHour { get; }
    public int MailsPerQuarterHour { get; }
    public int MailsPerHour { get; }

    public int PerMinute(Limit limit) => perMinute[limit];
}
