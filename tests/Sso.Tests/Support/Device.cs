namespace Sso.Tests.Support;

/// <summary>A TV or a terminal that has asked to be signed in.</summary>
public sealed record Device(TestApp App, Reply Asked)
{
    public const string GrantType = "urn:ietf:params:oauth:grant-type:device_code";

    public string DeviceCode => Asked["device_code"]!;
    public string UserCode => Asked["user_code"]!;
    public string Link => Asked["verification_uri_complete"]!;

    /// <summary>A public app that may use the device flow, unless <paramref name="fields"/> say otherwise.</summary>
    public static Task<TestApp> NewApp(Site site, object? fields = null)
    {
        var app = System.Text.Json.JsonSerializer.SerializeToNode(fields ?? new { })!.AsObject();
        app.TryAdd("token_endpoint_auth_method", "none");
        app.TryAdd("grant_types", new JsonArray(GrantType, "refresh_token"));
        app.TryAdd("redirect_uris", new JsonArray());
        return site.NewApp(app);
    }

    public static async Task<Device> Start(TestApp app, string scope = "openid profile email") =>
        new(app, (await app.Call("device-authorization", new { scope })).Expect(200));

    public Task<Reply> Poll(Site? instance = null) => App.At(instance ?? App.Site).Call("token", new { grant_type = GrantType, device_code = DeviceCode });

    /// <summary>For a person who is signed in, and whom the gate lets through.</summary>
    public async Task ApproveAs(Person person) => Assert.Contains("Device connected", (await person.Press(await person.Open(Link), "Allow")).Words);
}
