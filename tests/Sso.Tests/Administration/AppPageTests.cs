using Sso.Functions.Identity.Apps;
using Sso.Functions.Identity.Users;

namespace Sso.Tests.Administration;

public sealed class AppPageTests(ServiceFixture fixture) : ConsoleStory(fixture)
{
    [Fact]
    public async Task The_form_has_every_field_and_choice_and_saving_it_untouched_changes_none()
    {
        var app = await Service.NewApp(new
        {
            description = "Notes",
            logo_uri = "https://a.example/l.png",
            token_endpoint_auth_method = "client_secret_post",
            require_mfa = true,
            legacy = LegacySwitch.All.Reverse(),
            grant_types = GrantType.All,
            refresh_grace_seconds = 9,
        });
        var before = (await Admin.Get($"/api/admin/oauth-clients/{app.Id}")).Json["client"]!.AsObject();
        var form = await Admin.Open($"/console/apps/{app.Id}/settings");

        Assert.All(before.Select(field => field.Key).Except(["client_id", "status", "created_at"]), name => Assert.NotNull(form.Page.QuerySelector($"[name={name}]")));
        Assert.Contains("Saved.", (await Admin.Press(form, "Save")).Words);
        before["legacy"] = new JsonArray([.. before["legacy"]!.AsArray().Reverse().Select(name => name!.DeepClone())]);
        Assert.Equal(before.ToString(), (await Admin.Get($"/api/admin/oauth-clients/{app.Id}"))["client"]);
    }

    [Fact]
    public async Task Saving_an_old_form_keeps_what_another_admin_changed_meanwhile()
    {
        var app = await Service.NewApp();
        var form = await Admin.Open($"/console/apps/{app.Id}/settings");
        await Admin.Change(app, new { require_mfa = true, access = "invite" });

        await Admin.Submit(form, new { name = "Handbook" });

        var saved = await Admin.Get($"/api/admin/oauth-clients/{app.Id}");
        Assert.Equal(("Handbook", "true", "invite"), (saved["client.name"], saved["client.require_mfa"], saved["client.access"]));
    }

    [Fact]
    public async Task A_bad_value_is_shown_at_its_field_and_nothing_typed_is_lost()
    {
        await Service.NewApp();
        var refused = await Admin.Submit(await Admin.Open("/console/new-app"), new { name = "Mobile", token_endpoint_auth_method = "none", approvers = "nobody" });

        Assert.Equal("nobody", refused.Expect(400).Page.QuerySelector("details[open] [name=approvers][aria-invalid]")!.TextContent);
        var made = await Admin.Submit(refused, new { approvers = "" });
        var app = await Admin.Get($"/api/admin/oauth-clients/{made.Page.QuerySelector("#client-id")!.TextContent}");
        Assert.Equal(("Mobile", "true"), (app["client.name"], app["client.require_pkce"]));
    }

    [Fact]
    public async Task A_new_secret_is_shown_once_and_ends_the_old_one()
    {
        var (app, other) = (await Service.NewApp(), await Service.NewApp());

        var shown = await Admin.Press(await Admin.Open($"/console/apps/{app.Id}/new-secret"), "Make a new secret");

        var secret = shown.Page.QuerySelector("#client-secret")!.TextContent;
        (await app.Introspect("x")).Expect(401);
        (await (app with { Secret = secret }).Introspect("x")).Expect(200);
        Assert.DoesNotContain(secret, (await Admin.Open($"/console/apps/{app.Id}")).Text);
        Assert.All([app.Origin, other.Origin], origin => Assert.Contains(origin, shown.Page.QuerySelector("#preflights")!.TextContent));
    }

    [Fact]
    public async Task An_invitation_lets_a_newcomer_in_but_lifts_no_revocation()
    {
        var (app, revoked) = (await Service.NewApp(new { access = "invite" }), Service.NewPerson());
        await revoked.SignIn();
        await Admin.Revoke(revoked, app);
        var page = await Admin.Open($"/console/apps/{app.Id}/people");

        Assert.Contains("is not a mail address", (await Admin.Submit(page, new { addresses = $"{Ann.Email}, oops" })).Expect(400).Words);
        var done = await Admin.Submit(page, new { addresses = $"{Ann.Email.ToUpperInvariant()}; {revoked.Email}", role = "admin" });

        Assert.Contains("Invited 1 person.", done.Words);
        Assert.Contains("1 person is revoked or disabled", done.Words);
        Assert.StartsWith(app.Origin, (await Ann.WaitForMail("You are invited")).Link);
        Assert.Contains("already had access", (await Admin.Submit(page, new { addresses = Ann.Email })).Words);
        Assert.Equal("admin", (await app.SignIn(Ann)).IdClaim("role"));
        Assert.Equal("revoked", (await Permissions(revoked))["apps.0.status"]);
    }

    [Theory]
    [InlineData("Sign out everywhere", "End every session")]
    [InlineData("End session", "End this session")]
    [InlineData("Reset second factors", "Reset the second factors")]
    [InlineData("Disable", "Disable the account")]
    [InlineData("Delete", "Delete the account")]
    public async Task What_ends_a_users_session_asks_first(string link, string button)
    {
        var app = await Service.NewApp();
        var tokens = await app.SignIn(Ann);
        await Service.Get<UserStore>().Change(Ann.Id, user => user.Passkeys.Add(new() { Id = [1], PublicKey = [2], Name = "Phone" }));

        var question = await Admin.Press(await Admin.Open($"/console/users/{Ann.Id}"), link);
        Assert.True(await Ann.IsSignedIn());
        (await Admin.Press(question, button)).Expect(200);

        Assert.False(await Ann.IsSignedIn());
        Assert.False(await app.IsActive(tokens.AccessToken));
    }
}
