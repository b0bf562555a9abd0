namespace Sso.Tests.Clients;

public sealed class OidcClientTsTests(BrowserStory.WatchedService service) : BrowserStory(service)
{
    [Fact]
    public async Task Oidc_client_ts_signs_in_refreshes_and_signs_out()
    {
        await Node.Install();
        var app = await Service.NewApp(new { token_endpoint_auth_method = "none", redirect_uris = new[] { $"{Site.Origin}/callback" } });
        var library = await File.ReadAllTextAsync(Path.Combine(Node.Folder, "node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js"));
        Site.Html = $$"""
            <p></p>
            <script>{{library}}
            </script>
            <script>
              const users = new oidc.UserManager({
                authority: '{{Service.Issuer}}', client_id: '{{app.Id}}', redirect_uri: '{{app.RedirectUri}}',
                post_logout_redirect_uri: '{{Site.Origin}}/bye', scope: 'openid profile email', loadUserInfo: true,
              });
              document.querySelector('p').append(`at ${location.pathname}`);
            </script>
            """;
        var page = await Browser.Open(Site.Origin);

        await page.EvaluateAsync("void users.signinRedirect()");
        await Ann.SignInAt(page);
        await page.Shows("at /callback");
        var first = await page.EvaluateAsync<string[]>("users.signinCallback().then(user => [user.profile.email, user.access_token])");
        var refreshed = await page.EvaluateAsync<string>("users.signinSilent().then(() => users.signinSilent()).then(user => user.access_token)");

        Assert.Equal(Ann.Email, first[0]);
        Assert.NotEqual(first[1], refreshed);
        (await app.UserInfo(refreshed)).Expect(200);

        await page.EvaluateAsync("void users.signoutRedirect()");
        await page.Shows("at /bye");
        (await app.UserInfo(refreshed)).Expect(401);
    }
}
