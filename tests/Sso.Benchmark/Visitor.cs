using System.Net.Http.Headers;
using System.Text;
using System.Web;
using Sso.Benchmark.Contenders;
using Sso.Functions.Platform;

namespace Sso.Benchmark;

/// <summary>One user's browser and the app's server acting for them. Any answer but the right one stops the benchmark.</summary>
internal sealed class Visitor(Contender server, string name)
{
    public const string RedirectUri = "https://app.example/callback";
    public const string Password = "plum-orbit-lantern-42";

    private static readonly HttpMessageInvoker Http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, UseProxy = false, ActivityHeadersPropagator = null });

    private readonly Dictionary<string, string> cookies = [];
    private string accessToken = "", refreshToken = "";

    public string Email => $"{name}@example.com";

    public async Task SignOn()
    {
        var verifier = Secrets.New();
        var location = $"{server.Paths.Authorize}?response_type=code&client_id={server.ClientId}&redirect_uri={Uri.EscapeDataString(RedirectUri)}"
            + $"&scope=openid+profile+email&state=s&nonce=n&code_challenge={Secrets.Hash(verifier)}&code_challenge_method=S256&login_hint={name}";
        // More than one hop only at the peer's first sign-in.
        while (!location.StartsWith(RedirectUri, StringComparison.Ordinal))
        {
            using var response = await Send(HttpMethod.Get, location, null, ("Cookie", CookieHeader()));
            location = response.Headers.Location?.OriginalString ?? throw new InvalidOperationException($"{server.Name} did not redirect.");
        }

        var query = HttpUtility.ParseQueryString(new Uri(location).Query);
        var code = query["code"] ?? throw new InvalidOperationException(location);
        Require(query["state"] == "s");
        await GetTokens($"grant_type=authorization_code&code={code}&redirect_uri={Uri.EscapeDataString(RedirectUri)}&code_verifier={verifier}");
    }

    public Task Refresh() => GetTokens($"grant_type=refresh_token&refresh_token={refreshToken}");

    public async Task UserInfo()
    {
        using var response = await Send(HttpMethod.Get, server.Paths.UserInfo, null, ("Authorization", $"Bearer {accessToken}"));
        Require((await response.Content.ReadAsStringAsync()).Contains($"\"{Email}\"", StringComparison.Ordinal));
    }

    public async Task SignInByPassword() => Require((bool)(await Post("/api/public/login", new() { ["email"] = Email, ["password"] = Password }))["success"]!);

    public async Task<JsonNode> Post(string path, JsonObject body)
    {
        using var response = await Send(HttpMethod.Post, path, new StringContent(body.ToJsonString(), null, "application/json"), ("Cookie", CookieHeader()));
        return JsonNode.Parse(await response.Content.ReadAsByteArrayAsync())!;
    }

    public async Task Get(string path, string expectedText)
    {
        using var response = await Send(HttpMethod.Get, path, null, ("Cookie", CookieHeader()));
        Require((int)response.StatusCode == 200 && (await response.Content.ReadAsStringAsync()).Contains(expectedText, StringComparison.Ordinal));
    }

    private async Task GetTokens(string form)
    {
        var content =
            new ByteArrayContent(Encoding.ASCII.GetBytes(form)) { Headers = { ContentType = new MediaTypeHeaderValue("application/x-www-form-urlencoded") } };
        var credentials = Convert.ToBase64String(Encoding.ASCII.GetBytes($"{server.ClientId}:{server.ClientSecret}"));
        using var response = await Send(HttpMethod.Post, server.Paths.Token, content, ("Authorization", $"Basic {credentials}"));
        var tokens = JsonNode.Parse(await response.Content.ReadAsByteArrayAsync())!;
        Require(tokens["id_token"] is not null && tokens["access_token"] is not null && (string?)tokens["refresh_token"] is { } next && next != refreshToken);
        (accessToken, refreshToken) = ((string)tokens["access_token"]!, (string)tokens["refresh_token"]!);
    }

    private async Task<HttpResponseMessage> Send(HttpMethod method, string url, HttpContent? content, (string Name, string Value) header)
    {
        using var request = new HttpRequestMessage(method, new Uri(server.Address, url)) { Content = content };
        request.Headers.TryAddWithoutValidation(header.Name, header.Value);
        var response = await Http.SendAsync(request, CancellationToken.None);
        if ((int)response.StatusCode >= 400)
        {
            throw new InvalidOperationException($"{server.Name} answered {response.StatusCode} at {url}: {await response.Content.ReadAsStringAsync()}");
        }

        if (response.Headers.NonValidated.TryGetValues("Set-Cookie", out var set))
        {
            foreach (var cookie in set.Select(line => line.Split(';')[0].Split('=', 2)))
            {
                cookies[cookie[0]] = cookie[1];
            }
        }

        return response;
    }

    private string CookieHeader() => string.Join("; ", cookies.Where(cookie => cookie.Value != "").Select(cookie => $"{cookie.Key}={cookie.Value}"));

    private void Require(bool isRight)
    {
        if (!isRight)
        {
            throw new InvalidOperationException($"{server.Name} gave a wrong answer.");
        }
    }
}
