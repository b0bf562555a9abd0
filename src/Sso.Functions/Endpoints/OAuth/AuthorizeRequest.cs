using System.Globalization;
using System.Text.RegularExpressions;

namespace Sso.Functions.Endpoints.OAuth;

/// <summary>A well-formed authorization request (RFC 6749 §4.1.1, OpenID Connect Core §3.1.2.1).</summary>
internal sealed partial class AuthorizeRequest
{
    private static readonly string[] Carried =
    [
        "client_id", "redirect_uri", "response_type", "response_mode", "scope", "state", "nonce", "code_challenge", "code_challenge_method",
        "prompt", "max_age", "login_hint", "id_token_hint", "provider", Destination.StaleParameter, Destination.ConsentedParameter,
    ];

    private readonly Parameters parameters;
    private readonly App app;

    public AuthorizeRequest(Parameters parameters, App app, SsoSettings settings)
    {
        (this.parameters, this.app) = (parameters, app);
        parameters.RequireNoRepeats();
        Provider = parameters["provider"]?.ToLowerInvariant();
        Prompts = (parameters["prompt"] ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        GrantedScopes = Scopes.ForUser(app, parameters["scope"]);
        MaxAge = parameters["max_age"] is not { } maxAge ? null
            : long.TryParse(maxAge, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds) ? TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue))
            : throw OAuthError.InvalidRequest("max_age must be a number of seconds.");
        RequireSupported(settings);
        RequirePkce();
        app.RequireGrantType(GrantType.Code);
    }

    public string? Provider { get; }
    public string[] Prompts { get; }
    public IReadOnlyList<string> GrantedScopes { get; }
    public TimeSpan? MaxAge { get; }
    public bool IsSilent => Prompts.Contains("none");
    public bool WantsFreshSignIn => Prompts.Contains("login") || Prompts.Contains("select_account") || MaxAge == TimeSpan.Zero;

    /// <summary>This request as a URL to come back to.</summary>
    public Destination Here()
    {
        // It travels encoded once more, as the sign-in pages' next, beside an address.
        var url = Url.With("/api/oauth/authorize", Carried.Select(name => (name, parameters[name])));
        return Uri.EscapeDataString(url).Length < Destinations.Longest - 100
            ? new Destination(url, app)
            : throw OAuthError.InvalidRequest("The request is too long. Shorten state or nonce.");
    }

    private void RequireSupported(SsoSettings settings)
    {
        var (code, problem) = (parameters["response_type"] ?? (Provider is null ? null : "code")) switch
        {
            _ when parameters["request"] is not null => ("request_not_supported", "Request objects are not supported."),
            _ when parameters["request_uri"] is not null => ("request_uri_not_supported", "Request objects are not supported."),
            null => ("invalid_request", "response_type is required."),
            not "code" => ("unsupported_response_type", "The only response_type is code."),
            _ when parameters["response_mode"] is not (null or "query" or "form_post") => ("invalid_request", "response_mode must be query or form_post."),
            _ when IsSilent && Prompts.Length > 1 => ("invalid_request", "prompt=none cannot be combined with other values."),
            _ when parameters["nonce"]?.Length > 1024 => ("invalid_request", "nonce may have 1024 characters at most."),
            _ when Provider is not null && !settings.Providers.Any(provider => provider.Name == Provider) =>
                ("invalid_request", "That provider is not set up here."),
            _ => default((string?, string?)),
        };
        if (code is not null)
        {
            throw OAuthError.Of(code, problem!);
        }
    }

    // RFC 7636 §4.3: a challenge with no method is "plain", which protects nothing.
    private void RequirePkce()
    {
        if (parameters["code_challenge"] is not { } challenge)
        {
            if (app.NeedsPkce() || parameters["code_challenge_method"] is not null)
            {
                throw OAuthError.InvalidRequest("code_challenge is required.");
            }
        }
        else if (parameters["code_challenge_method"] != "S256" || !Sha256().IsMatch(challenge))
        {
            throw OAuthError.InvalidRequest("code_challenge_method must be S256, with a challenge of 43 base64url characters.");
        }
    }

    [GeneratedRegex(@"^[A-Za-z0-9_-]{43}\z")]
    private static partial Regex Sha256();
}
