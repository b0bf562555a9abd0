using System.Text.RegularExpressions;
using Sso.Functions.Platform.Settings;
using Sso.StandIns.Mail;

namespace Sso.Benchmark.Contenders;

/// <summary>This service, in either of its hosts.</summary>
internal abstract class Service(string name) : Contender(name)
{
    private LoopbackSmtp smtp = null!;

    public override (string, string, string) Paths => ("/api/oauth/authorize", "/api/oauth/token", "/api/oauth/userinfo");
    public Visitor Admin => field ??= new Visitor(this, "admin");

    protected abstract Task Launch(Dictionary<string, string> settings);

    protected sealed override async Task Launch(string connectionString)
    {
        smtp = Own(new LoopbackSmtp());
        Dictionary<string, string> settings = new()
        {
            ["Sso__AdminEmails"] = Admin.Email,
            ["Sso__Storage__ConnectionString"] = connectionString,
            // Azurite scans a whole table for any query.
            ["Sso__Storage__TimeoutMilliseconds"] = "60000",
            ["Sso__Mail__From"] = "sso@example.com",
            ["Sso__Mail__SmtpUrl"] = smtp.Url,
            ["Sso__RateLimits__RegistrationsPerHour"] = "1000",
        };
        // The limits stay on, so that counting is measured too, but out of reach.
        Enum.GetValues<Limit>().Where(limit => limit != Limit.None).ToList().ForEach(limit => settings[$"Sso__RateLimits__{limit}"] = "100000000");
        await Launch(settings);
        await SignUp(Admin);
        var app = await Admin.Post(
            "/api/admin/oauth-clients", new() { ["name"] = "App", ["access"] = "open", ["redirect_uris"] = new JsonArray(Visitor.RedirectUri) });
        (ClientId, ClientSecret) = ((string)app["client"]!["client_id"]!, (string)app["client_secret"]!);
    }

    protected override async Task SignUp(Visitor visitor)
    {
        await visitor.Post("/api/public/register", new() { ["email"] = visitor.Email, ["password"] = Visitor.Password });
        var pin = Regex.Match(smtp.To(visitor.Email)[^1].TextBody!, @"(?<=PIN: )\d+").Value;
        await visitor.Post("/api/public/verify-pin", new() { ["email"] = visitor.Email, ["pin"] = pin });
    }
}
