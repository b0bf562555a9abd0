using System.Text.Json;

namespace Sso.Tests.Support;

/// <summary>An admin at the admin API, who signs in whenever it asks them to.</summary>
public sealed class Admin(Site site, string email = "admin@example.com") : Person(site, email)
{
    private readonly SemaphoreSlim signingIn = new(1);
    private int apps;

    public override async Task<Reply> Send(string method, string url, object? body = null, params (string Name, string Value)[] headers)
    {
        if (!url.StartsWith("/api/admin/") || url == "/api/admin/login")
        {
            return await base.Send(method, url, body, headers);
        }

        await SignInUnless(() => Cookie("sso_session") is not null);
        var session = Cookie("sso_session");
        var reply = await base.Send(method, url, body, headers);
        if (reply.Status != 401 || body is HttpContent)
        {
            return reply;
        }

        await SignInUnless(() => Cookie("sso_session") is { } now && now != session);
        return await base.Send(method, url, body, headers);
    }

    /// <summary>An open, confidential app on an origin of its own, unless <paramref name="fields"/> say otherwise.</summary>
    public async Task<TestApp> CreateApp(object? fields = null)
    {
        var number = Interlocked.Increment(ref apps);
        var app = new JsonObject
        {
            ["name"] = $"Wiki {number}",
            ["access"] = "open",
            ["redirect_uris"] = new JsonArray($"https://wiki{number}.example/callback")
        };
        foreach (var (name, value) in JsonSerializer.SerializeToNode(fields ?? new { })!.AsObject())
        {
            app[name] = value?.DeepClone();
        }

        var created = (await Post("/api/admin/oauth-clients", app)).Expect(201);
        return new TestApp(
            Site, created["client.client_id"]!, created["client_secret"], created["client.redirect_uris.0"] ?? "", created["client.name"]!);
    }

    public async Task<Reply> Change(TestApp app, object fields) => (await Patch($"/api/admin/oauth-clients/{app.Id}", fields)).Expect(200);

    public async Task<Reply> Approve(Person person, TestApp app, string role = "user", DateTimeOffset? expiresAt = null) =>
        (await Post($"/api/admin/app-permissions/{person.Id}", Fields(new { clientId = app.Id, role, status = "approved", expiresAt })))
            .Expect(200);

    /// <summary>Also denies a pending request.</summary>
    public async Task<Reply> Revoke(Person person, TestApp app) =>
        (await Delete($"/api/admin/app-permissions/{person.Id}", new { clientId = app.Id })).Expect(200);

    public async Task<Reply> Disable(Person person) =>
        (await Patch($"/api/admin/public-users/{person.Id}", new { status = "disabled" })).Expect(200);

    public async Task<Reply> Enable(Person person) =>
        (await Patch($"/api/admin/public-users/{person.Id}", new { status = "active" })).Expect(200);

    private async Task SignInUnless(Func<bool> isSignedIn)
    {
        await signingIn.WaitAsync();
        try
        {
            await (isSignedIn() ? Task.CompletedTask : SignIn());
        }
        finally
        {
            signingIn.Release();
        }
    }
}
