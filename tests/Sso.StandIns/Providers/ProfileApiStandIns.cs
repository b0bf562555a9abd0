using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Sso.StandIns.Providers;

/// <summary>Wants its version in every path, scopes by comma, the fields by name, and proof of the app's secret.</summary>
public sealed class FacebookStandIn : ProviderStandIn
{
    protected override string AuthorizePath => "/v26.0/dialog/oauth";

    protected override bool NeedsPkce => false;

    protected override async Task<IResult> Answer(HttpRequest request) => request.Path.Value switch
    {
        "/v26.0/oauth/access_token" when await Redeem(request) is { } approval => Results.Json(new { access_token = IssueToken(approval) }),
        "/v26.0/me" when Bearer(request) is (var token, { } approval) && request.Query["appsecret_proof"] == ProofOf(token) =>
            Results.Json(approval.User.Where(field => request.Query["fields"].ToString().Split(',').Contains(field.Key)
                && (field.Key != "email" || approval.Asked["scope"].Split(',').Contains("email"))).ToDictionary()),
        _ => Results.Json(new { error = new { type = "OAuthException", code = 100 } }, statusCode: 400),
    };

    private static string ProofOf(string token) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.ASCII.GetBytes(ClientSecret), Encoding.ASCII.GetBytes(token)));
}

/// <summary>Sends errors as 200, answers with a form unless asked for JSON, and wants a User-Agent.</summary>
public sealed class GitHubStandIn : ProviderStandIn
{
    protected override string AuthorizePath => "/login/oauth/authorize";

    protected override async Task<IResult> Answer(HttpRequest request) => (request.Path.Value, Bearer(request).Approval) switch
    {
        ("/login/oauth/access_token", _) => await Redeem(request) is not { } approval ? Error("bad_verification_code", 200)
            : request.Headers.Accept == "application/json" ? Results.Json(new { access_token = IssueToken(approval) })
            : Results.Text($"access_token={IssueToken(approval)}"),
        _ when request.Headers.UserAgent.Count == 0 => Results.StatusCode(403),
        ("/user", { } approval) => Results.Json(approval.User.Where(field => field.Key != "emails").ToDictionary()),
        ("/user/emails", { } approval) when approval.Asked["scope"].Contains("user:email") && approval.User["emails"] is JsonArray emails =>
            Results.Json(emails),
        _ => Results.Json(new { message = "Not Found" }, statusCode: 404),
    };
}
