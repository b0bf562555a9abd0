using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sso.Functions.Endpoints.Console;

/// <summary>Settings to paste into client libraries. They read the secret from the environment, so that it stays out of source code.</summary>
internal sealed class Snippets(App app, SsoSettings settings)
{
    private readonly string issuer = Quoted(settings.Issuer), id = Quoted(app.Id);
    private readonly string scope = Quoted(string.Join(' ', Scopes.ForUser(app, "openid profile email")));
    private readonly string redirectUri = app.RedirectUris.FirstOrDefault() ?? "";

    /// <summary>The list replaces the deployed one, so it holds every app's origins.</summary>
    public static string Preflights(AppSet apps) =>
        $"azd env set SSO_CORS_ORIGINS \"{string.Join(',', apps.Items.SelectMany(each => each.Origins()).Distinct().Order(StringComparer.Ordinal))}\"\nazd provision";

    public IEnumerable<(string Library, string Code)> All()
    {
        var signsIn = app.GrantTypes.Contains(GrantType.Code) && redirectUri != "";
        (string, string)[] code = !signsIn ? [] : app.IsPublic()
            ? [("sso-client.js", BrowserClient), ("oidc-client-ts", OidcClient)]
            : [("Auth.js", AuthJs), ("openid-client", OpenIdClient), ("ASP.NET Core", AspNet), ("Authlib", Authlib)];
        return app.GrantTypes.Contains(GrantType.ClientCredentials) ? code.Append(("Client credentials, by curl", Machine)) : code;
    }

    private string CallbackPath => Uri.TryCreate(redirectUri, UriKind.Absolute, out var url) ? url.AbsolutePath : "/signin-oidc";

    private string AuthJs => $$"""
        // Its redirect URI is <base path>/callback/<id>.
        providers: [{
          id: {{Quoted(CallbackPath.Split("/callback/") is [_, var name] ? name : "sso")}},
          name: {{Quoted(settings.Brand.Name)}},
          type: "oidc",
          issuer: {{issuer}},
          clientId: {{id}},
          clientSecret: process.env.SSO_CLIENT_SECRET,
        }]
        """;

    private string OpenIdClient => $$"""
        import * as client from "openid-client";

        const config = await client.discovery(
          new URL({{issuer}}), {{id}}, process.env.SSO_CLIENT_SECRET,{{(settings.IsHttps ? "" : "\n  undefined, { execute: [client.allowInsecureRequests] },")}}
        );
        const verifier = client.randomPKCECodeVerifier(); // Keep it in the session, for the callback.
        const signInUrl = client.buildAuthorizationUrl(config, {
          redirect_uri: {{Quoted(redirectUri)}},
          scope: {{scope}},
          code_challenge: await client.calculatePKCECodeChallenge(verifier),
          code_challenge_method: "S256",
        });
        """;

    private string AspNet => $$"""
        builder.Services.AddAuthentication("Cookies").AddCookie(options => options.ForwardChallenge = "OpenIdConnect")
            .AddOpenIdConnect(options =>
            {
                options.Authority = {{issuer}};{{(settings.IsHttps ? "" : "\n        options.RequireHttpsMetadata = false;")}}
                options.ClientId = {{id}};
                options.ClientSecret = builder.Configuration["SSO_CLIENT_SECRET"];
                options.CallbackPath = {{Quoted(CallbackPath)}};
                options.ResponseType = "code";
                options.Scope.Add("email");
                options.MapInboundClaims = false;
                options.TokenValidationParameters.RoleClaimType = "role";
            });
        """;

    private string Authlib => $$"""
        oauth.register(
            "sso",
            server_metadata_url={{Quoted($"{settings.Issuer}/.well-known/openid-configuration")}},
            client_id={{id}},
            client_secret=os.environ["SSO_CLIENT_SECRET"],
            client_kwargs={"scope": {{scope}}, "code_challenge_method": "S256"},
        )
        """;

    private string BrowserClient => $$"""
        // After <script src="{{settings.Issuer}}/sso-client.js"></script>
        const sso = new SSOClient({{issuer}}, {
          clientId: {{id}},
          redirectUri: {{Quoted(redirectUri)}},
        });
        const user = await sso.completeSignIn();
        if (!user) await sso.signIn();
        """;

    private string OidcClient => $$"""
        const users = new UserManager({
          authority: {{issuer}},
          client_id: {{id}},
          redirect_uri: {{Quoted(redirectUri)}},
          scope: {{scope}},
        });
        """;

    private string Machine => $"""
        curl {settings.Issuer}/api/oauth/token \
          -u "$SSO_CLIENT_ID:$SSO_CLIENT_SECRET" -d grant_type=client_credentials{(app.AllowedScopes.Contains(Scopes.Admin) ? $" -d scope={Scopes.Admin}" : "")}
        """;

    // A JSON string is a string in each of these languages. The page escapes it as HTML afterwards.
    private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
