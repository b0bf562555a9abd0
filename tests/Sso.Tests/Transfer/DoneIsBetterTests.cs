using System.Text.Json;
using static Sso.Tests.Transfer.Transfers;

namespace Sso.Tests.Transfer;

public sealed class DoneIsBetterTests(ServiceFixture fixture) : Story(fixture)
{
    private const string Secret = "a+b/c=%:d", SecretHash = "$2y$04$BysEgN0wKFz52Fd53LWXDuU5.a78HTvuQgT2HD2vERhLIpAW67j46";
    private readonly string userId = Guid.NewGuid().ToString();
    private readonly TestApp app = new(fixture.Service, Guid.NewGuid().ToString(), Secret, "https://cards.example/callback");

    private string User => $$$"""
        {"_id":{"$oid":"665f1c2ab7e4a90012345678"},"id":"{{{userId}}}","email":"{{{Ann.Email}}}","name":"Ann","passwordHash":"{{{Bcrypt}}}",
        "role":"user","status":"active","createdAt":{"$date":{"$numberLong":"1717500000000"}},"lastLoginAt":null,
        "socialProviders":{"google":{"id":"g{{{userId}}}"},"facebook":null}}
        """.ReplaceLineEndings("");

    private string Permission => Lines(new { userId, clientId = app.Id, role = "owner", status = "active", grantedAt = "2025-10-04T10:00:00.000Z" });

    [Theory]
    [InlineData("lines")]
    [InlineData("array")]
    [InlineData("indented")]
    [InlineData("collections")]
    public async Task Ids_passwords_secrets_and_roles_keep_working(string shape)
    {
        var array = $"[{Permission},{User},{App(SecretHash)}]";
        var file = shape switch
        {
            "lines" => Lines(Permission, User, App(SecretHash)),
            "array" => array,
            "indented" => JsonNode.Parse(array)!.ToJsonString(new JsonSerializerOptions { WriteIndented = true }),
            _ => $$"""{"at":1,"appPermissions":[{{Permission}}],"publicUsers":[{{User}}],"oauthClients":[{{App(SecretHash)}}]}""",
        };

        (await Admin.Import(file)).ExpectCounts(created: 3);
        (await Admin.Import(file)).ExpectCounts(unchanged: 3);

        await AssertAnnGetsIn();
        Assert.Equal("[\"email\",\"password\",\"google\"]", (await Admin.FindUser(Ann.Email))!["loginMethods"]!.ToJsonString());
    }

    [Fact]
    public async Task A_permission_waits_for_the_files_of_its_user_and_app()
    {
        Assert.Equal("true", (await Admin.Import(Permission)).ExpectCounts(errorLines: 1)["errors.0.held"]);
        (await Admin.Get($"/api/admin/public-users/{userId}")).Expect(404);
        (await Admin.Import(User)).ExpectCounts(created: 1);
        (await Admin.Import(App(SecretHash))).ExpectCounts(created: 1);

        await AssertAnnGetsIn();
    }

    [Theory]
    [InlineData(SecretHash)]
    [InlineData(Secret)]
    public async Task An_imported_secret_works_in_Basic_raw_or_form_encoded(string given)
    {
        await Admin.Import(App(given));

        foreach (var (secret, status) in new[] { (Secret, 200), (Uri.EscapeDataString(Secret), 200), ("wrong", 401) })
        {
            (await Service.NewAgent().PostForm("/api/oauth/introspect", new { token = "x" }, TestApp.Basic(app.Id, secret))).Expect(status);
        }

        Assert.Matches("\"client_secret_hash\":\"\\$(2y|argon2id)", (await Admin.Export()).Split('\n').Single(line => line.Contains(app.Id)));
    }

    [Fact]
    public async Task A_missing_id_is_the_object_id_and_a_repeated_address_or_a_broken_line_is_an_error()
    {
        var file = Lines(
            $$"""{"_id":{"$oid":"665f1c2ab7e4a900aaaaaaaa"},"email":"{{Ann.Email}}"}""",
            new { id = userId, email = Ann.Email.ToUpperInvariant() },
            """{"email":"cut@example.com","name":"Cu""",
            new { email = "odd@example.com", name = 7 },
            new { token = "t", client_id = "c", user_id = "u" },
            new { email = Service.NewPerson().Email, status = "suspended" });

        (await Admin.Import(file)).ExpectCounts(created: 2, errorLines: [2, 3, 4, 5]);

        await Ann.SignIn();
        Assert.Equal("665f1c2ab7e4a900aaaaaaaa", Ann.Id);
    }

    [Fact]
    public async Task An_approval_that_gave_no_access_there_gives_none_here()
    {
        await Admin.Import(Lines(User, App(SecretHash), new { userId, clientId = app.Id, role = "guest", status = "approved" }));

        Assert.Contains("Access Pending Approval", (await app.Visit(Ann)).Words);
    }

    private string App(string secret) => Lines(
        new { client_id = app.Id, client_secret = secret, name = "Cards", description = "", redirect_uris = new[] { app.RedirectUri }, status = "active" });

    private async Task AssertAnnGetsIn()
    {
        Assert.Equal("true", (await Ann.LogIn())["success"]);
        var tokens = await app.SignIn(Ann);
        Assert.Equal((userId, "admin"), (tokens.IdClaim("sub"), tokens.IdClaim("role")));
    }
}
