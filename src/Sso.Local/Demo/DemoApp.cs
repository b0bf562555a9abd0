namespace Sso.Local.Demo;

public sealed record DemoApp(string ClientId, string Name, bool NeedsApproval, string Color, string Origin = "")
{
    public string Note => NeedsApproval ? "needs an admin's approval" : "lets everyone in";
}
