using System.Text.RegularExpressions;
using Json.Schema;
using Microsoft.Azure.Functions.Worker;
using Sso.Functions.Hosting;
using Sso.Functions.Web;

namespace Sso.Tests.OAuth;

public sealed class OpenApiTests(ServiceFixture fixture) : AppStory(fixture)
{
    // Their errors are pages, but apps send browsers or scripts to them.
    private static readonly string[] ProtocolPages =
        ["Authorize", "AliasAuthorize", "Logout", "AliasLogout", "AliasPublicLogout", "Login", "LoginSubmit", "MagicLogin", "ProviderLogin", "ProviderCallback"];

    private JsonNode document = null!;

    [Fact]
    public async Task It_lists_every_route_that_is_not_a_page_and_nothing_else()
    {
        var paths = (await Ann.Get("/openapi.json")).Expect(200).Json["paths"]!.AsObject();

        var listed = paths.SelectMany(path => path.Value!.AsObject().Select(method => $"{method.Key} {path.Key}")).ToList();
        var served = (
            from function in FunctionCatalog.All
            where function.Endpoint is { Errors: not Errors.Page } || ProtocolPages.Contains(function.Name)
            let trigger = function.Trigger<HttpTriggerAttribute>()!
            from method in trigger.Methods!.Except(function.Name == "MagicLogin" ? ["head", "post"] : ["head", "options"])
            select $"{method} /{trigger.Route}").ToList();

        Assert.Empty(served.Except(listed));
        Assert.Empty(listed.Except(served));
    }

    [Fact]
    public async Task Replies_of_the_protocol_and_of_signing_in_are_as_it_says()
    {
        var device = await Service.NewApp(new { grant_types = new[] { "urn:ietf:params:oauth:grant-type:device_code" } });
        var (login, stranger) = (new { email = Ann.Email, password = Person.GoodPassword }, Service.NewAgent());
        await Check("post", 201, Ann.Post("/api/public/register", login));
        await Check("post", 200, Ann.EnterPin((await Ann.SignInMail()).Pin));
        await Check("post", 200, Ann.LogIn(), Ann.Post("/login", login), Ann.Post("/api/token", login));
        await Check("post", 200, Ann.Post("/api/public/request-magic-link", login), Ann.Post("/api/public/forgot-password", login));
        await Ann.LogIn();
        var tokens = await Wiki.SignIn(Ann);
        var bearer = TestApp.Bearer(tokens.AccessToken);

        await Check("get", 200, Wiki.UserInfo(tokens), Ann.Get("/healthz"), Ann.Get("/.well-known/jwks.json"), Ann.Session());
        await Check("get", 200, stranger.Get("/api/public/validate", bearer), stranger.Get("/verify", bearer), Ann.Get($"/login/status?client_id={Wiki.Id}"));
        await Check("get", 302, Wiki.Authorize(Ann));
        await Check("get", 401, Wiki.UserInfo("nonsense"), stranger.Get("/api/sso/validate"), stranger.Get("/verify"), stranger.Get("/api/admin/users"));
        await Check("post", 200, Wiki.Introspect(tokens.AccessToken), Wiki.Introspect("nonsense"), Wiki.Refresh(tokens), device.Call("device-authorization", new { }));
        await Check("post", 400, Wiki.Exchange("nonsense"), stranger.Post("/login", new { email = Ann.Email, password = "wrong" }));
        await Check("post", 401, Ann.LogIn("wrong"), stranger.Post("/api/public/verify-totp", new { code = "123456" }));
        await Check("post", 200, Wiki.Revoke(tokens.RefreshToken), Ann.Post("/logout"));
    }

    [Fact]
    public async Task Replies_of_the_admin_API_are_as_it_says()
    {
        var payroll = await Service.NewApp(new { access = "approval" });
        await payroll.Visit(Ann);
        await Wiki.SignIn(Ann);
        var (user, app, permissions) = ($"public-users/{Ann.Id}", $"oauth-clients/{payroll.Id}", $"app-permissions/{Ann.Id}");

        foreach (var path in new[] { "users", "public-users", user, "oauth-clients", app, permissions, "access-requests", "audit-logs", "export" })
        {
            await Call("get", path);
        }

        await Call("post", permissions, new { clientId = payroll.Id, expiresAt = "2099-01-01T00:00:00Z" });
        await Call("delete", permissions, new { clientId = payroll.Id, reason = "Left" });
        await Call("post", "oauth-clients", new { name = "New" }, 201);
        await Call("patch", app, new { description = "Pay" });
        await Call("post", $"{app}/regenerate-secret");
        await Call("delete", app);
        await Call("post", "users", new { email = Ann.Email, role = "admin" }, 201);
        await Call("delete", $"users/{Ann.Id}");
        await Call("post", "import?dryRun=true", new StringContent("email\nnew@example.com\nbad\n"));
        await Call("post", $"{user}/reset-factors");
        await Call("patch", user, new { status = "disabled" });
        await Call("delete", user);
        await Call("get", user, status: 404);

        Task Call(string method, string path, object? body = null, int status = 200) =>
            Check(method, status, Admin.Send(method.ToUpperInvariant(), $"/api/admin/{path}", body));
    }

    private async Task Check(string method, int status, params Task<Support.Reply>[] calls)
    {
        // Closed for this test, so that a member which the document leaves out fails it too.
        document ??= JsonNode.Parse((await Service.NewAgent().Get("/openapi.json")).Text.Replace("\"properties\":", "\"additionalProperties\":false,\"properties\":"))!;
        foreach (var reply in await Task.WhenAll(calls))
        {
            var path = document["paths"]!.AsObject().Single(path => Regex.IsMatch(reply.Url.AbsolutePath, $"^{Regex.Replace(path.Key, "{.*?}", "[^/]+")}$"));
            var responses = path.Value![method]!["responses"]!;
            var response = responses[$"{reply.Expect(status).Status}"] ?? responses[$"{status / 100}XX"];
            Assert.True(response is not null, $"The document has no {status} for {method} {path.Key}.");
            if (reply.Header("Content-Type")?.Split(';')[0] is { } type && response["content"]![type]!["schema"]?.DeepClone() is { } schema)
            {
                schema["$defs"] = document["components"]!["schemas"]!.DeepClone();
                var result = JsonSchema.FromText(schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/"))
                    .Evaluate(reply.Json, new EvaluationOptions { OutputFormat = OutputFormat.List });
                var errors = result.Details.Where(part => part.HasErrors).Select(part => $"{part.InstanceLocation}: {part.Errors!.First().Value}");
                Assert.True(result.IsValid, $"{reply}\n{string.Join('\n', errors)}");
            }
        }
    }
}
