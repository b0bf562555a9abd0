namespace Sso.Tests.Properties;

/// <summary>A user, an app and a super-admin, and for each parameter a value that the service would accept of them right now.</summary>
internal sealed class LiveValues(TestService service)
{
    private static readonly string[] GrantTypes = ["authorization_code", "refresh_token", "client_credentials", "urn:ietf:params:oauth:grant-type:device_code"];

    private Person ann = null!;
    private TestApp app = null!;
    private Tokens? tokens;
    private Mail? mail;
    private string? code;
    private Reply? device;

    public string Origin => app.Origin;
    public string AccessToken => tokens!.AccessToken;
    public string Basic => app.BasicHeader.Item2;

    public string CookiesOf(Who who) => who == Who.Nobody ? "" : (who == Who.User ? ann : service.Admin).Cookies.GetCookieHeader(new Uri(service.Issuer));

    /// <summary>Replaces whatever earlier requests have signed out, revoked or deleted.</summary>
    public async Task Mend()
    {
        if (!await service.Admin.IsSignedIn())
        {
            await service.Admin.SignIn();
        }

        if (tokens is null || !await ann.IsSignedIn() || (await app.Introspect(tokens.RefreshToken))["active"] != "true")
        {
            ann = service.NewPerson();
            app = await service.NewApp(new { grant_types = GrantTypes, legacy = new[] { "token_in_url", "jsonp" } });
            await ann.Register();
            (tokens, code, mail) = (await app.SignIn(ann), await app.GetCode(ann), await ann.AskForMail());
            device = await app.Call("device-authorization", new { });
        }
    }

    /// <param name="choice">Picks among several good values.</param>
    public Dictionary<string, string> Parameters(int choice)
    {
        string Any(params string[] values) => values[choice % values.Length];
        return UserAgent.Fields(
            app.AuthorizeParameters(),
            new { client_secret = app.Secret, grant_type = Any(GrantTypes), code, code_verifier = app.Verifier, refresh_token = tokens!.RefreshToken },
            new { device_code = device!["device_code"], user_code = device["user_code"], token = Any(AccessToken, tokens.RefreshToken, mail!.Link.Split('=')[1]) },
            new { email = ann.Email, username = ann.Email, password = Person.GoodPassword, pin = mail.Pin, name = "Ann", next = "/account", redirect = app.Origin },
            new { clientId = app.Id, app = app.Id, userId = ann.Id, user = ann.Id, role = Any("user", "admin"), status = Any("approved", "active", "disabled") },
            new { limit = 2, q = "u", expiresAt = "2099-01-31T17:00:00Z", reason = "Because", post_logout_redirect_uri = app.Origin, max_age = 600 });
    }

    public string RouteValue(string route, string name) => name switch
    {
        "name" => route.StartsWith("assets") ? "site.css" : "upstream",
        _ when name.StartsWith("session") || route.Contains($"sessions/{{{name}}}") => tokens!.IdClaim("sid")!,
        _ when name.StartsWith("user") || route.Contains($"users/{{{name}}}") || route.Contains($"admins/{{{name}}}") => ann.Id,
        _ => app.Id,
    };
}

internal enum Who { Nobody, User, SuperAdmin }
