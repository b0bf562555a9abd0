using System.Buffers.Text;
using System.Text;
using Sso.Functions.Platform;

namespace Sso.Tests.Support;

/// <summary>A registered app and its server. Wherever a method takes <c>extra</c> parameters, they replace the usual ones, and null removes one.</summary>
public sealed record TestApp(Site Site, string Id, string? Secret, string RedirectUri, string Name = "")
{
    /// <summary>The PKCE verifier of this app's requests.</summary>
    public string Verifier { get; init; } = Secrets.New();
    public string Origin => new Uri(RedirectUri).GetLeftPart(UriPartial.Authority);
    public (string, string) BasicHeader => Basic(Id, Secret ?? "");

    public static (string, string) Basic(string id, string secret) =>
        ("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{id}:{secret}"))}");

    public static (string, string) Bearer(string token) => ("Authorization", $"Bearer {token}");

    /// <summary>The same app, calling another instance.</summary>
    public TestApp At(Site instance) => this with { Site = instance };

    public Dictionary<string, string> AuthorizeParameters(object? extra = null) => UserAgent.Fields(
        new
        {
            response_type = "code",
            client_id = Id,
            redirect_uri = RedirectUri,
            scope = "openid profile email",
            state = "some-state",
            nonce = "some-nonce",
            code_challenge = Secrets.Hash(Verifier),
            code_challenge_method = "S256",
        },
        extra);

    public string AuthorizeUrl(object? extra = null) => UserAgent.WithQuery($"{Site.Issuer}/api/oauth/authorize", AuthorizeParameters(extra));

    /// <summary>Sends a browser to the service. Gives the page where it stays, or the redirect back to the app.</summary>
    public Task<Reply> Authorize(UserAgent browser, object? extra = null) => browser.Open(AuthorizeUrl(extra));

    /// <summary>As <see cref="Authorize"/>, signing in if asked to.</summary>
    public async Task<Reply> Visit(Person person, object? extra = null)
    {
        var reply = await Authorize(person, extra);
        if (reply is { Status: 200, Url.AbsolutePath: "/login" })
        {
            reply = await person.SignInAt(reply);
            if (await person.Session() is { Status: 200 } session)
            {
                person.Id = session["user.id"]!;
            }
        }

        return reply;
    }

    public async Task<string> GetCode(Person person, object? extra = null) =>
        await Visit(person, extra) is var reply && reply.Query("code")
            is { } code ? code : throw new InvalidOperationException($"No code: {reply}");

    /// <summary>The whole code flow, which must succeed.</summary>
    public async Task<Tokens> SignIn(Person person, object? extra = null) => new(await Exchange(await GetCode(person, extra)));

    public Task<Reply> Exchange(string code, object? extra = null) =>
        Call("token", new { grant_type = "authorization_code", code, redirect_uri = RedirectUri, code_verifier = Verifier }, extra);

    public Task<Reply> Refresh(Tokens tokens, object? extra = null) => Refresh(tokens.RefreshToken, extra);

    public Task<Reply> Refresh(string refreshToken, object? extra = null) =>
        Call("token", new { grant_type = "refresh_token", refresh_token = refreshToken }, extra);

    public Task<Reply> UserInfo(Tokens tokens) => UserInfo(tokens.AccessToken);

    public Task<Reply> UserInfo(string accessToken) => Site.NewAgent().Get("/api/oauth/userinfo", Bearer(accessToken));

    public Task<Reply> Introspect(string token) => Call("introspect", new { token });

    public async Task<bool> IsActive(string token) => (await Introspect(token)).Expect(200)["active"] == "true";

    public Task<Reply> Revoke(string token) => Call("revoke", new { token });

    public string LogoutUrl(object? parameters = null) => UserAgent.WithQuery($"{Site.Issuer}/api/oauth/logout", parameters);

    /// <summary>Posts a form to an endpoint under /api/oauth, with the app's credentials in the body.</summary>
    public Task<Reply> Call(string endpoint, object fields, object? extra = null) =>
        Site.NewAgent().PostForm($"/api/oauth/{endpoint}", UserAgent.Fields(new { client_id = Id, client_secret = Secret }, fields, extra));
}

/// <summary>A successful token reply.</summary>
public sealed class Tokens(Reply reply)
{
    public Reply Reply { get; } = reply.Expect(200);
    public string AccessToken => Reply["access_token"]!;
    public string RefreshToken => Reply["refresh_token"]!;
    public string IdToken => Reply["id_token"]!;

    /// <summary>The header (part 0) or claims (part 1) of a JWT, unverified.</summary>
    public static JsonObject Decode(string jwt, int part = 1) => JsonNode.Parse(Base64Url.DecodeFromChars(jwt.Split('.')[part]))!.AsObject();

    public string? IdClaim(string name) => Decode(IdToken)[name]?.ToString();

    public string? AccessClaim(string name) => Decode(AccessToken)[name]?.ToString();
}
