using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.WebUtilities;

namespace Sso.StandIns.Providers;

/// <summary>One approved authorization request.</summary>
public sealed record Approval(IReadOnlyDictionary<string, string> Asked, JsonObject User);

/// <summary>The code flow of a provider at which <see cref="User"/> is signed in and approves at once.</summary>
public abstract class ProviderStandIn : IAsyncDisposable
{
    public const string ClientId = "sso-client", ClientSecret = "0123456789abcdef0123456789abcdef";

    private readonly ConcurrentDictionary<string, Approval> codes = new(), tokens = new();
    private LoopbackServer server = null!;

    public string Origin => server.Address.GetLeftPart(UriPartial.Authority);

    /// <summary>In the provider's own shape.</summary>
    public JsonObject User { get; set; } = [];

    /// <summary>The error with which to send the browser back.</summary>
    public string? Refusal { get; set; }

    /// <summary>Replaces every answer but the authorization page's.</summary>
    public IResult? Fault { get; set; }

    public IReadOnlyDictionary<string, string> LastAsked { get; private set; } = new Dictionary<string, string>();

    protected abstract string AuthorizePath { get; }

    protected virtual bool NeedsPkce => true;

    public async Task Start() => server = await LoopbackServer.Start(async http =>
        await (http.Request.Path == AuthorizePath ? Authorize(http.Request) : Fault ?? await Answer(http.Request)).ExecuteAsync(http));

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return server.DisposeAsync();
    }

    protected static IResult Error(string error, int status = 400) => Results.Json(new { error }, statusCode: status);

    protected abstract Task<IResult> Answer(HttpRequest request);

    /// <summary>Null unless the code is unused, and the client, redirect URI and verifier are right.</summary>
    protected async Task<Approval?> Redeem(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        var challenge = Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(form["code_verifier"].ToString())));
        return codes.TryRemove(form["code"].ToString(), out var approval)
            && form["client_id"] == ClientId && form["client_secret"] == ClientSecret && form["redirect_uri"] == approval.Asked["redirect_uri"]
            && (!NeedsPkce || approval.Asked.GetValueOrDefault("code_challenge") == challenge)
                ? approval
                : null;
    }

    protected string IssueToken(Approval approval) => Keep(tokens, approval);

    protected (string Token, Approval? Approval) Bearer(HttpRequest request)
    {
        var token = request.Headers.Authorization.ToString().Split(' ')[^1];
        return (token, tokens.GetValueOrDefault(token));
    }

    private static string Keep(ConcurrentDictionary<string, Approval> store, Approval approval)
    {
        var secret = $"upstream-{Guid.NewGuid():N}";
        store[secret] = approval;
        return secret;
    }

    private IResult Authorize(HttpRequest request)
    {
        var asked = LastAsked = request.Query.ToDictionary(pair => pair.Key, pair => pair.Value.ToString());
        return Results.Redirect(QueryHelpers.AddQueryString(asked["redirect_uri"], new Dictionary<string, string?>
        {
            [Refusal is null ? "code" : "error"] = Refusal ?? Keep(codes, new Approval(asked, User)),
            ["state"] = asked["state"],
        }));
    }
}
