using Sso.Local.Machine;

namespace Sso.Tests.Clients;

/// <summary>Unmodified client libraries, each inside a small web app.</summary>
public sealed class ServerLibraryTests(ServerLibraryTests.Apps apps) : IClassFixture<ServerLibraryTests.Apps>
{
    private readonly Person ann = apps.Service.NewPerson("ann");

    [Fact]
    public async Task Auth_js_signs_in()
    {
        var choice = await ann.Open($"{apps.Origin}/auth-js/signin?callbackUrl=/auth-js/session");

        var session = await ann.SignInAt(await ann.Press(choice, "Sign in with SSO"));

        Assert.Equal(ann.Email, session.Expect(200)["user.email"]);
    }

    [Theory]
    [InlineData("passport-oauth2")]
    [InlineData("simple-oauth2")]
    public Task A_plain_OAuth_library_signs_in_and_refreshes(string library) => SignInAndRefresh(apps.App, $"{apps.Origin}/{library}");

    [Fact]
    public async Task Authlib_signs_in_and_refreshes()
    {
        var python = await PythonWithAuthlib();
        var port = FreePort.Next();
        var app = await apps.Service.NewApp(new { redirect_uris = new[] { $"http://localhost:{port}/callback" }, require_pkce = true });
        await using var server = new ChildProcess(python, ["tests/python/authlib_app.py"], environment: Settings(app, port));
        await server.WaitFor("listening");

        await SignInAndRefresh(app, app.Origin);
    }

    private static Dictionary<string, string?> Settings(TestApp app, int port) =>
        new() { ["ISSUER"] = app.Site.Issuer, ["CLIENT_ID"] = app.Id, ["CLIENT_SECRET"] = app.Secret, ["PORT"] = $"{port}", ["no_proxy"] = "localhost" };

    private static async Task<string> PythonWithAuthlib()
    {
        // A Python that comes first on the PATH does not see the system's packages.
        foreach (var python in new[] { "/usr/bin/python3", NodeJs.Find("python3"), NodeJs.Find("python") }.Where(File.Exists))
        {
            await using var attempt = new ChildProcess(python!, ["-c", "import authlib, requests"]);
            if (await attempt.Exit() == 0)
            {
                return python!;
            }
        }

        throw TestRun.Missing("No Python with Authlib and Requests was found.");
    }

    private async Task SignInAndRefresh(TestApp app, string url)
    {
        List<Tokens> replies = [new(await ann.SignInAt(await ann.Open($"{url}/login")))];

        // The second refresh works only if the library kept the replacement token.
        replies.Add(new(await ann.Get($"{url}/refresh")));
        replies.Add(new(await ann.Get($"{url}/refresh")));

        Assert.Distinct(replies.Select(tokens => tokens.RefreshToken));
        Assert.Distinct(replies.Select(tokens => tokens.AccessToken));
        Assert.Equal(ann.Email, (await app.UserInfo(replies[^1]))["email"]);
    }

    public sealed class Apps : ServiceFixture
    {
        private ChildProcess server = null!;

        public TestApp App { get; private set; } = null!;
        public string Origin => App.Origin;

        protected override ServiceOptions Options => new() { RealClock = true };

        public override async ValueTask InitializeAsync()
        {
            await Task.WhenAll(base.InitializeAsync().AsTask(), Node.Install());
            var port = FreePort.Next();
            string[] paths = ["auth-js/callback/sso", "passport-oauth2/callback", "simple-oauth2/callback"];
            App = await Service.NewApp(new { redirect_uris = paths.Select(path => $"http://localhost:{port}/{path}") });
            server = await Node.Start("libraries/server.js", environment: Settings(App, port));
            await server.WaitFor("listening");
        }

        public override async ValueTask DisposeAsync()
        {
            await (server?.DisposeAsync() ?? default);
            await base.DisposeAsync();
        }
    }
}
