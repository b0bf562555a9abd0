using System.Security.Cryptography;
using System.Text.Json;
using Fido2NetLib.Objects;
using Sso.Functions.Identity.Factors;
using Sso.Functions.Identity.Transfer;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Transfer;

public sealed class BackupTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_backup_restores_into_empty_storage_in_any_order(bool reversed)
    {
        var (barred, forgiven) = (Service.NewPerson("barred"), Service.NewPerson("forgiven"));
        await Ann.Register();
        await Admin.Approve(Ann, Wiki, "admin", Service.Clock.GetUtcNow().AddDays(9));
        var oldTokens = await Wiki.SignIn(Ann);
        await RevokeAndDelete(barred);
        await RevokeAndDelete(forgiven);
        await forgiven.SignIn();
        await Admin.Approve(forgiven, Wiki);
        var lines = (await Admin.Export()).TrimEnd().Split('\n');
        await using var fresh = await TestService.Start();
        var wiki = Wiki.At(fresh);

        var reply = await fresh.Admin.Import(string.Join('\n', reversed ? lines.AsEnumerable().Reverse() : lines));

        Assert.Equal("true", reply.ExpectCounts(created: lines.Length - 2)["signsOut"]);
        Assert.Empty(lines[1..^1].Where(line => !line.Contains(Admin.Id)).Except((await fresh.Admin.Export()).Split('\n')));
        var ann = new Person(fresh, Ann.Email);
        Assert.Empty(await ann.Inbox());
        (await ann.LogIn()).Expect(200);
        var tokens = await wiki.SignIn(ann);
        Assert.Equal((Ann.Id, "admin", Admin.Id), (tokens.IdClaim("sub"), tokens.IdClaim("role"), fresh.Admin.Id));
        Assert.Equal("invalid_grant", (await wiki.Refresh(oldTokens)).Error);
        Assert.Contains("Access Denied", (await wiki.Visit(new Person(fresh, barred.Email))).Words);
        await wiki.SignIn(new Person(fresh, forgiven.Email));
    }

    [Fact]
    public async Task Passkeys_and_the_authenticator_survive_a_restore()
    {
        await Ann.Register();
        var (secret, key) = (RandomNumberGenerator.GetBytes(20), ECDsa.Create(ECCurve.NamedCurves.nistP256));
        var authenticator = await Service.Get<AuthenticatorSecrets>().Seal(Ann.Id, secret);
        var passkey = new Passkey { Id = [1], Name = "Key", PublicKey = new CredentialPublicKey(key, COSE.Algorithm.ES256).GetBytes() };
        await Service.Get<UserStore>().Change(Ann.Id, user => (user.Authenticator, user.Passkeys) = (authenticator, [passkey]));
        var line = UserLines(await Admin.Export()).Single(line => line.Contains(Ann.Id));
        await using var fresh = await TestService.Start();

        (await fresh.Admin.Import(line)).ExpectCounts(created: 1);

        Assert.Equal(passkey.PublicKey, (await fresh.Get<UserStore>().Get(Ann.Id)).Passkeys.Single().PublicKey);
        var ann = new Person(fresh, Ann.Email);
        Assert.Equal("true", (await ann.LogIn())["requiresTotp"]);
        (await ann.Post("/api/public/verify-totp", new { code = new OtpNet.Totp(secret).ComputeTotp(fresh.Clock.GetUtcNow().UtcDateTime) })).Expect(200);
    }

    [Fact]
    public async Task Parts_hold_everyone_once_and_the_admins_own_account_goes_last()
    {
        await Admin.Import("email\n" + string.Join('\n', Enumerable.Range(0, 7).Select(number => $"part{number}@example.com")));
        List<string> parts = [];
        for (string? url = "/api/admin/export?limit=3"; url is not null;)
        {
            var part = (await Admin.Get(url)).Expect(200);
            parts.Add(part.Text);
            url = part.Header("Link")?.Split('<', '>')[1];
        }

        Assert.Equal(UserLines(await Admin.Export()), parts.SelectMany(UserLines));
        await using var fresh = await TestService.Start();
        var (file, reply) = (string.Concat(parts), (Reply?)null);
        do
        {
            reply = await fresh.Admin.Import(file, $"limit=2&cursor={reply?["nextCursor"]}");
            Assert.Equal((0, reply["nextCursor"] is null), (reply.ErrorLines().Length, reply["signsOut"] == "true"));
        }
        while (reply["nextCursor"] is not null);

        Assert.Equal(reply["total"], reply["done"]);
        Assert.NotNull(await fresh.Admin.FindUser("part6@example.com"));
    }

    [Fact]
    public async Task A_cut_a_missing_line_and_a_later_format_are_noticed()
    {
        var lines = (await Admin.Export()).TrimEnd().Split('\n');

        Assert.Contains("cut short", (await Admin.Import(string.Join('\n', lines[..^1])))["errors.0.message"]);
        Assert.Contains("missing", (await Admin.Import(string.Join('\n', [lines[0], .. lines[2..]])))["errors.0.message"]);
        (await Admin.Import("""{"type":"export","version":2}"""u8.ToArray())).ExpectError(409, "UNKNOWN_VERSION");
    }

    [Fact]
    public async Task A_deleted_user_comes_back_without_their_tokens()
    {
        var tokens = await Wiki.SignIn(Ann, new { scope = "openid offline_access" });
        var line = UserLines(await Admin.Export()).Single(line => line.Contains(Ann.Id));
        (await Admin.Delete($"/api/admin/public-users/{Ann.Id}")).Expect(200);

        (await Admin.Import(line)).ExpectCounts(created: 1);

        Assert.Equal("invalid_grant", (await Wiki.Refresh(tokens)).Error);
        Assert.Equal(Ann.Id, (await Wiki.SignIn(Ann.OnAnotherDevice())).IdClaim("sub"));
    }

    [Theory]
    [InlineData("\"identities\":[null]")]
    [InlineData("\"identities\":[{\"provider\":\"google\"}]")]
    [InlineData("\"status\":7")]
    [InlineData("\"formerKeys\":[\"a/b\"]")]
    [InlineData("\"permissions\":{\"wiki\":{\"status\":\"Approved\",\"role\":\"a\\nb\"}}")]
    [InlineData("\"passkeys\":[{\"id\":\"AA==\",\"publicKey\":\"AA==\",\"name\":\"Key\"}]")]
    [InlineData("\"authenticator\":{\"dataKey\":{\"keyId\":\"k\",\"value\":\"AA==\"},\"encryptedSecret\":\"AA==\"}")]
    public async Task A_damaged_user_is_refused_by_line(string field) =>
        (await Admin.Import($$"""{"type":"user","id":"damaged","email":"{{Ann.Email}}",{{field}}}""")).ExpectCounts(errorLines: 1);

    [Fact]
    public void Every_field_of_a_user_is_exported_or_left_out_on_purpose() => Assert.Equal(
        ["epoch", "logouts", "outbox", "sessions"],
        typeof(User).GetProperties().Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name)).Except(Backup.UserFields).Order());

    private static IEnumerable<string> UserLines(string export) => export.Split('\n').Where(line => line.StartsWith("{\"type\":\"user\""));

    private async Task RevokeAndDelete(Person person)
    {
        await person.SignIn();
        await Admin.Revoke(person, Wiki);
        (await Admin.Delete($"/api/admin/public-users/{person.Id}")).Expect(200);
    }
}
