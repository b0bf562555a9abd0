using System.Text.RegularExpressions;
using Sso.StandIns.Providers;
using Sso.StandIns.Storage;
using Sso.Tests.Providers;

namespace Sso.Tests.BadDay;

public class SecretSearchTests(ProviderFixture providers) : IClassFixture<ProviderFixture>
{
    private const string WrongPassword = "a-mistyped-password", NewPassword = "quartz-meadow-violin-77", ImportedSecret = "an-imported-client-secret";

    private readonly List<string> secrets = [Person.GoodPassword, WrongPassword, NewPassword, ImportedSecret, ProviderStandIn.ClientSecret];

    [Fact]
    public async Task No_secret_of_a_full_run_is_ever_logged_or_sent_to_storage()
    {
        await using var relay = await StorageRelay.Start(await TestRun.NewStorage());
        await using var service = await TestService.Start(providers.With(("Sso__Storage__ConnectionString", relay.ConnectionString)));
        var (ann, bob) = (service.NewPerson("ann"), service.NewPerson("bob"));

        await SignInEveryWay(ann, bob);
        await UseEveryGrant(service, ann);
        await ann.SignOut();
        foreach (var person in new[] { ann, bob, service.Admin })
        {
            KeepCookies(person);
            secrets.AddRange(
                (await person.Inbox()).Where(mail => mail.Text.Contains("Your PIN")).SelectMany(mail => new[] { mail.Pin, mail.Link.Split('.')[^1] }));
        }

        // Every request to storage, so a secret is found even if its row was overwritten since.
        var stored = string.Join('\n', relay.Calls.Select(call => $"{Uri.UnescapeDataString(call.Target)}\n{call.Body}"));
        Assert.True(Holds(stored, ann.Email) && Holds(service.Logs.Text, "INVALID_CREDENTIALS"), "The search cannot find even what must be there.");
        Assert.DoesNotContain(secrets, secret => Holds(stored, secret));
        Assert.DoesNotContain(secrets, secret => Holds(service.Logs.Text, secret));
    }

    // Six digits turn up by chance inside timestamps and ids, so a PIN must stand alone.
    private static bool Holds(string text, string secret) =>
        secret.Length > 6 ? text.Contains(secret) : Regex.IsMatch(text, $@"(?:\\u0022|[^\w.-]){secret}(?![\w.-])");

    private async Task SignInEveryWay(Person ann, Person bob)
    {
        await ann.Register();
        KeepCookies(ann);
        (await ann.LogIn(WrongPassword)).Expect(401);
        (await ann.LogIn()).Expect(200);
        (await ann.Post("/api/public/forgot-password", new { email = ann.Email })).Expect(200);
        await ann.Submit(await ann.Open((await ann.SignInMail()).Link), new { password = NewPassword });
        var phone = await Phone.Enrol(ann);
        secrets.AddRange([phone.Secret, Convert.ToBase64String(OtpNet.Base32Encoding.ToBytes(phone.Secret))]);
        secrets.AddRange(phone.RecoveryCodes.SelectMany(code => new[] { code, code.Replace("-", "") }));
        KeepCookies(await ann.ReachSecondStep());
        (await ann.EnterCode(phone.RecoveryCodes[0])).Expect(200);

        providers.StandIns["google"].User = new() { ["sub"] = "1", ["email"] = bob.Email, ["email_verified"] = true, ["hd"] = "example.com" };
        var toProvider = await bob.Get("/api/auth/google/login");
        var back = await bob.Get(toProvider.Location!.AbsoluteUri);
        secrets.AddRange([toProvider.Query("state")!, toProvider.Query("nonce")!, back.Query("code")!]);
        await bob.Follow(back);
        Assert.True(await bob.IsSignedIn());
    }

    private async Task UseEveryGrant(TestService service, Person ann)
    {
        var wiki = await service.NewApp(new { grant_types = new[] { "authorization_code", "refresh_token", "client_credentials", Device.GrantType } });
        var code = await wiki.GetCode(ann);
        var first = new Tokens(await wiki.Exchange(code));
        var second = new Tokens(await wiki.Refresh(first));
        (await wiki.UserInfo(second)).Expect(200);
        (await wiki.Exchange(code)).Expect(400);
        var tv = await Device.Start(wiki);
        await tv.ApproveAs(ann);
        var onTv = new Tokens(await tv.Poll());
        var machine = new Tokens(await wiki.Call("token", new { grant_type = "client_credentials" }));
        var imported = new { client_id = "old-app", name = "Old", client_secret = ImportedSecret, redirect_uris = new[] { "https://old.example/cb" } };
        Assert.Equal("1", (await service.Admin.Post("/api/admin/import", imported))["created"]);

        secrets.AddRange([wiki.Secret!, wiki.Verifier, tv.UserCode, tv.UserCode.Replace("-", "")]);
        secrets.AddRange(new[] { code, tv.DeviceCode, machine.AccessToken }.Select(token => token.Split('.')[^1]));
        secrets.AddRange(new[] { first, second, onTv }.SelectMany(tokens =>
            new[] { tokens.AccessToken.Split('.')[^1], tokens.IdToken.Split('.')[^1], tokens.RefreshToken.Split('.')[^2] }));
    }

    // What precedes the last dot only says where the row is.
    private void KeepCookies(Person person) => secrets.AddRange(person.Cookies.GetAllCookies().Select(cookie => cookie.Value.Split('.')[^1]));
}
