namespace Sso.Functions.Platform.Settings;

public sealed class SignInSettings
{
    internal SignInSettings(SettingsReader read)
    {
        SignUpEnabled = read.Flag("SignUp__Enabled", true);
        SignUpDomains = read.List("SignUp__Domains", text => Uri.CheckHostName(text) == UriHostNameType.Dns, "mail domains such as example.com");
        PinAfterPassword = read.Flag("SignIn__PinAfterPassword", false);
        AdminsNeedMfa = read.Flag("SignIn__AdminsNeedMfa", false);
    }

    public bool SignUpEnabled { get; }
    public IReadOnlyList<string> SignUpDomains { get; }
    public bool PinAfterPassword { get; }
    public bool AdminsNeedMfa { get; }
}

public sealed class LifetimeSettings
{
    internal LifetimeSettings(SettingsReader read)
    {
        Code = TimeSpan.FromSeconds(read.Number("Lifetimes__CodeSeconds", 60, 600));
        AccessToken = TimeSpan.FromSeconds(read.Number("Lifetimes__AccessTokenSeconds", 3600, 86_400));
        RefreshToken = TimeSpan.FromDays(read.Number("Lifetimes__RefreshTokenDays", 30, 365));
        Session = TimeSpan.FromDays(read.Number("Lifetimes__SessionDays", 30, 365));
        Link = TimeSpan.FromMinutes(read.Number("Lifetimes__LinkMinutes", 15, 1440));
        Pin = TimeSpan.FromMinutes(read.Number("Lifetimes__PinMinutes", 10, 60));
        DeviceCode = TimeSpan.FromMinutes(read.Number("Lifetimes__DeviceCodeMinutes", 15, 60));
        RecentSignIn = TimeSpan.FromMinutes(read.Number("Lifetimes__RecentSignInMinutes", 10, 1440));
        Audit = TimeSpan.FromDays(read.Number("Lifetimes__AuditDays", 90, 3650));
    }

    public TimeSpan Code { get; }
    public TimeSpan AccessToken { get; }
    public TimeSpan RefreshToken { get; }
    public TimeSpan Session { get; }
    public TimeSpan Link { get; }
    public TimeSpan Pin { get; }
    public TimeSpan DeviceCode { get; }
    public TimeSpan RecentSignIn { get; }
    public TimeSpan Audit { get; }
}
