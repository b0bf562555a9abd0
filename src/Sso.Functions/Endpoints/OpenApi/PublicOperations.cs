namespace Sso.Functions.Endpoints.OpenApi;

internal static class PublicOperations
{
    private const string Client = "client_id? client_secret?";
    private const string Return = "redirect_uri?:url client_id?";
    private const string Success = "success:bool message";
    private const string EitherCookieOrToken = "sessionCookie sharedCookie accessToken";
    private const string Logout = "id_token_hint? post_logout_redirect_uri?:url redirect_uri?:url callback?:url client_id? state?";
    private const string LogoutPaths = "/api/oauth/logout /api/public/logout /logout";

    public static readonly Operation[] OAuth =
    [
        new("discovery", "GET /.well-known/openid-configuration /.well-known/oauth-authorization-server", "OpenID Connect and RFC 8414 metadata", "application/json"),
        new("keys", "GET /.well-known/jwks.json", "The keys that verify tokens", "keys:[Key]"),
        new("authorize", "GET POST /api/oauth/authorize /oauth/authorize", "Start the code flow", Operation.Redirect)
        {
            Takes = "client_id redirect_uri?:url response_type?:(code) response_mode?:(query,form_post) scope? state? nonce? code_challenge? "
                + "code_challenge_method?:(S256) prompt? max_age?:int login_hint? id_token_hint? provider?",
        },
        new("token", "POST /api/oauth/token /oauth/token", "Get tokens by any grant", "Tokens")
        {
            Takes = $"grant_type:{Shapes.Choice(GrantType.All)} code? redirect_uri?:url code_verifier? refresh_token? device_code? scope? {Client}",
            Security = "appSecret none",
        },
        new("startDeviceFlow", "POST /api/oauth/device-authorization", "Start the device flow (RFC 8628)",
            "device_code user_code verification_uri:url verification_uri_complete:url expires_in:int interval:int")
        {
            Takes = $"scope? {Client}", Security = "appSecret none",
        },
        new("userInfo", "GET POST /api/oauth/userinfo /oauth/userinfo /api/userinfo", "The user's claims", "Claims")
        {
            Security = "accessToken",
        },
        new("introspect", "POST /api/oauth/introspect /oauth/introspect", "Whether a token is in force (RFC 7662)", "Introspection")
        {
            Takes = $"token? {Client}", Security = "appSecret accessToken none",
        },
        new("revoke", "POST /api/oauth/revoke", "End a token's grant (RFC 7009)", "success:bool")
        {
            Takes = $"token {Client}", Security = "appSecret none",
        },
        new("health", "GET /healthz", "Whether the service is up; deep=1 also tries storage and keys", "status:(ok) version timestamp:time")
        {
            Takes = "deep?:(1,true)",
        },
        new("openApi", "GET /openapi.json", "This document", "application/json"),
    ];

    public static readonly Operation[] SignIn =
    [
        new("requestMagicLink", "POST /api/public/request-magic-link", "Mail a link and a PIN", Success)
        {
            Takes = $"email:email {Return}",
        },
        new("magicLogin", "GET /api/public/magic-login", "The mailed link", Operation.Redirect) { Takes = "token" },
        new("verifyPin", "POST /api/public/verify-pin", "Sign in by the mailed PIN", "SignIn")
        {
            Takes = "email:email pin", Security = "browserCookie",
        },
        new("verifyTotp", "POST /api/public/verify-totp", "Finish by an authenticator or recovery code", "SignIn")
        {
            Takes = "code", Security = "stepCookie",
        },
        new("register", "POST /api/public/register", "Register; the mailed PIN follows", "SignIn")
        {
            Takes = $"email:email password name? {Return}", Status = 201,
        },
        new("login", "POST /api/public/login /api/admin/login", "Sign in by password; a PIN or code may follow", "SignIn")
        {
            Takes = $"email:email password {Return}",
        },
        new("forgotPassword", "POST /api/public/forgot-password", "Mail the way to a new password", Success)
        {
            Takes = $"email:email {Return}",
        },
        new("providerLogin", "GET /api/auth/{name}/login", "Sign in at a provider", Operation.Redirect) { Takes = "next?" },
        new("providerCallback", "GET /api/auth/{name}/callback", "The redirect URI to register at a provider", Operation.Redirect)
        {
            Takes = "state code? error?", Security = "browserCookie",
        },
        new("passkeyChallenge", "POST /login/passkey/options", "WebAuthn request options, for this service's own pages", "application/json"),
        new("passkeyOptions", "POST /account/passkeys/options", "WebAuthn creation options, for this service's own pages", "application/json")
        {
            Security = "sessionCookie",
        },
        new("requestStatus", "GET /login/status", "The status of the user's permission for an app", "status:text|null")
        {
            Takes = "client_id", Security = "sessionCookie",
        },
        new("logoutPage", $"GET {LogoutPaths}", "Sign out, asking first unless an app vouches for it", Operation.Redirect)
        {
            Takes = Logout,
        },
        new("logout", $"POST {LogoutPaths}", "Sign out. A caller that accepts HTML is answered as for GET", Success)
        {
            Takes = Logout, Security = "sessionCookie sharedCookie none",
        },
    ];

    public static readonly Operation[] Sessions =
    [
        new("enter", "GET /login", "Sign in, pass an app's gate and return to it", Operation.Redirect)
        {
            Takes = "redirect?:url returnUrl?:url client_id? appId? callback?:url",
        },
        new("session", "GET /api/public/session", "Who is signed in; the session cookie needs no app here", "SessionCheck")
        {
            Takes = "client_id?", Security = EitherCookieOrToken, Refusals = ("401 403", "SessionCheck"),
        },
        new("validate", "GET /api/public/validate", "Who is signed in, and may they use the app", "SessionCheck")
        {
            Takes = "client_id?", Security = EitherCookieOrToken, Refusals = ("401 403", "SessionCheck"),
        },
        new("validateSso", "GET /api/sso/validate", "As /api/public/validate; with callback, as JSONP", "SessionCheck")
        {
            Takes = "client_id? callback?", Security = EitherCookieOrToken, Refusals = ("401 403", "SessionCheck"),
        },
        new("verify", "GET /verify", "The session check in short", "Verification")
        {
            Takes = "client_id?", Security = EitherCookieOrToken, Refusals = ("401 403", "Verification"),
        },
        new("sessionPixel", "GET /session-check.png", "A pixel when signed in, for an app's Referer", "image/png")
        {
            Takes = "client_id?", Security = "sessionCookie", Refusals = ("401 403", "isValid?:bool error:Reason"),
        },
        new("cookieLogin", "POST /login", "Sign in by password, through an app's gate", "message token?")
        {
            Takes = "email:email password client_id?", IsJsonOnly = true, Refusals = ("400 401 403", "CookieLoginRefusal"),
        },
        new("tokenLogin", "POST /api/login /api/token", "Sign in by password; a token_in_url app gets a token", "message token?")
        {
            Takes = "username:email password appId?", Refusals = ("400 401 403", "CookieLoginRefusal"),
        },
    ];
}
