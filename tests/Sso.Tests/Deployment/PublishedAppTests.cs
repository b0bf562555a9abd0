using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Sso.Functions.Hosting;
using Sso.StandIns.Host;

namespace Sso.Tests.Deployment;

/// <summary>The very files that azd uploads, driven over the host's gRPC protocol.</summary>
public sealed class PublishedAppTests(Deployed azure) : IClassFixture<Deployed>, IAsyncLifetime
{
    private Site Site => azure.Site;
    private string Folder => Path.GetDirectoryName(azure.Assembly)!;

    public async ValueTask InitializeAsync() => await azure.EnsureStarted();

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task A_newcomer_is_approved_and_signs_in_to_an_app_and_out_again()
    {
        var (ann, wiki) = (Site.NewPerson("ann"), await Site.NewApp(new { access = "approval", roles = new[] { "reader", "editor" } }));

        Assert.Contains("Access Pending Approval", (await wiki.Visit(ann)).Words);
        await Site.Admin.Approve(ann, wiki, "editor");
        Assert.DoesNotContain(await ann.Inbox(), mail => mail.Subject.Contains("approved"));
        await azure.DeliverQueuedMessages();
        Assert.Single(await ann.Inbox(), mail => mail.Subject.Contains("approved"));

        var tokens = await wiki.SignIn(ann);
        var keys = new JsonWebKeySet((await ann.Get("/.well-known/jwks.json")).Text).GetSigningKeys();
        var checkedToken = await new JsonWebTokenHandler().ValidateTokenAsync(
            tokens.IdToken, new() { ValidIssuer = Site.Issuer, ValidAudience = wiki.Id, IssuerSigningKeys = keys });
        Assert.True(checkedToken.IsValid, $"{checkedToken.Exception}");
        Assert.Equal((azure.Vault.Versions[0].Id, "editor"), (Assert.Single(keys).KeyId, tokens.IdClaim("role")));
        Assert.Equal(ann.Email, (await wiki.UserInfo(tokens))["email"]);

        var renewed = new Tokens(await wiki.Refresh(tokens));
        await ann.Open(wiki.LogoutUrl(new { id_token_hint = renewed.IdToken }));
        Assert.False(await ann.IsSignedIn());
        (await wiki.Refresh(renewed)).ExpectError(400, "invalid_grant");
        Assert.Empty(azure.Host.OutsideCalls);
    }

    [Fact]
    public async Task A_password_works_with_the_native_library_that_was_published()
    {
        var ann = Site.NewPerson("ann");
        await ann.Register();

        Assert.Equal("true", (await ann.OnAnotherDevice().LogIn())["success"]);
    }

    [Fact]
    public async Task The_timer_deletes_an_expired_row()
    {
        var rows = await ExpiredRows.Plant(azure.Storage, 1, DateTimeOffset.UtcNow);

        await azure.Host.RunTimerFunction();

        Assert.Equal(0, await rows.Remaining());
    }

    [Fact]
    public async Task A_failure_is_logged_with_its_request_id_and_no_secret_is()
    {
        var (ann, wiki) = (Site.NewPerson("ann"), await Site.NewApp());
        var mail = await ann.AskForMail();
        await ann.Open(mail.Link);
        var code = await wiki.GetCode(ann);
        var tokens = new Tokens(await wiki.Exchange(code));

        azure.Vault.Fault = _ => 429;
        var throttled = await wiki.Refresh(tokens);
        azure.Vault.Fault = null;

        throttled.ExpectError(503, "temporarily_unavailable");
        var requestId = throttled.Header("X-Request-Id")!;
        await TestRun.Eventually(() => azure.Host.Logs.Any(line => line.StartsWith($"[{requestId}]") && line.Contains("key vault")), "the log line");
        string[] secrets =
        [
            mail.Link.Split("token=")[1], code, tokens.AccessToken, tokens.RefreshToken, wiki.Secret!, ann.Cookie("sso_session")!,
            azure.Smtp.Password, azure.Vault.Identity.Token,
        ];
        Assert.All(secrets, secret => Assert.DoesNotContain(azure.Host.Logs, line => line.Contains(secret)));
    }

    [Theory]
    [InlineData("Sso__KeyVault__Uri")]
    [InlineData("Sso__Mail__SmtpUrl")]
    public async Task It_refuses_to_start_without(string setting)
    {
        await using var host = await FunctionsHost.Listen();

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => host.Launch(azure.Assembly, azure.Settings.Where(pair => pair.Key != setting)));

        Assert.Contains($"\n{setting} ", refusal.Message);
        Assert.Equal(1, host.Process.ExitCode);
    }

    [Fact]
    public async Task The_smoke_check_passes()
    {
        var ann = Site.NewPerson("ann");

        var report = await ChildProcess.Run("node", ["scripts/smoke-check.js", Site.Issuer, ann.Email]);

        Assert.All(report.Trim().Split('\n'), line => Assert.StartsWith("ok ", line));
        Assert.Single(await ann.Inbox());
    }

    [Fact]
    public void It_is_compiled_ahead_of_time_and_holds_nothing_of_the_local_host()
    {
        using var image = new PEReader(File.OpenRead(azure.Assembly));
        var files = Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(Folder, file));

        Assert.NotEqual(0, image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size);
        Assert.DoesNotContain(files, file => Regex.IsMatch(file, @"Sso\.Local|azurite|local\.settings|Cronos|\.pem$", RegexOptions.IgnoreCase));
        Assert.DoesNotContain("Sso.Local", File.ReadAllText(Path.Combine(Folder, "Sso.Functions.deps.json")));
    }

    [Fact]
    public void It_brings_the_host_its_queue_extension()
    {
        var paths = Read("extensions.json")["extensions"]!.AsArray().Select(extension => $"{extension!["hintPath"]}");

        Assert.True(File.Exists(Path.Combine(Folder, Assert.Single(paths, path => path.Contains("Queues")))));
    }

    [Fact]
    public void Its_functions_keep_to_the_hosts_rules()
    {
        var (functions, routes) = (Functions(), Routes());

        Assert.Equal("", (string?)Read("host.json")["extensions"]!["http"]!["routePrefix"]);
        Assert.Equal(FunctionCatalog.All.Select(function => function.Name).Order(), functions.Select(function => function.Name).Order());
        Assert.Equal(functions.Count, azure.Host.Functions.DistinctBy(function => function.Name.ToLowerInvariant()).Count());
        Assert.All(functions, function => Assert.Matches("(?i)^(?!host$)[a-z][a-z0-9_-]{0,127}$", function.Name));
        Assert.All(routes, route => Assert.DoesNotMatch("(?i)^/*(admin|runtime)", route.Template));
        Assert.All(routes, route => Assert.Equal("Anonymous", route.AuthLevel));
        Assert.All(routes, route => Assert.NotEmpty(route.Methods));
        Assert.Empty(routes.SelectMany((route, index) =>
            routes.Take(index).Where(earlier => earlier.Hides(route)).Select(earlier => $"{earlier} hides {route}")));
        Assert.Equal("{*path}", routes[^1].Template);
    }

    [Fact]
    public async Task The_worker_can_run_every_route_by_every_method()
    {
        foreach (var (route, method) in Routes().SelectMany(route => route.Methods.Select(method => (route, method))))
        {
            var reply = await Site.NewAgent().Send(method.ToUpperInvariant(), route.SamplePath).WaitAsync(TestRun.Patience);

            Assert.True(reply.Status < 500 && reply.Header("X-Request-Id") is not null, $"{method} {route}: {reply}");
        }
    }

    private List<(string Name, JsonNode Trigger)> Functions() =>
        [.. Read("functions.metadata").AsArray().Select(function => ($"{function!["name"]}", function["bindings"]![0]!))];

    private List<HostRoute> Routes() =>
    [
        .. from function in Functions().OrderBy(function => function.Name, StringComparer.OrdinalIgnoreCase)
           where $"{function.Trigger["type"]}" == "httpTrigger"
           select new HostRoute(function.Name, function.Trigger),
    ];

    private JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, file)))!;
}
