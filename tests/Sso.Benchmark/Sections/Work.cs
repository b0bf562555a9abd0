namespace Sso.Benchmark.Sections;

internal sealed record Work(string Name, Func<Visitor, Task> Do)
{
    public static readonly Work SignOn = new("Sign-on", visitor => visitor.SignOn());
    public static readonly Work Refresh = new("Refresh", visitor => visitor.Refresh());
    public static readonly Work UserInfo = new("Userinfo", visitor => visitor.UserInfo());
    public static readonly Work Password = new("Password sign-in", visitor => visitor.SignInByPassword());
}
