namespace Sso.Tests.Transfer;

public sealed class MergeTests(ServiceFixture fixture) : AppStory(fixture)
{
    [Fact]
    public async Task A_dry_run_tells_what_the_import_does_and_writes_nothing()
    {
        var file = $"email,app,role\n{Ann.Email},{Wiki.Name},Admin\nbob@example.com,Nowhere,user\ncy@example.com,{Wiki.Id},king";

        var calls = await Service.Storage.During(async () => (await Admin.Import(file, "dryRun=true")).ExpectCounts(1, errorLines: [3, 4]));

        Assert.All(calls, call => Assert.Equal("GET", call.Method));
        (await Admin.Import("email\na@example.com"u8.ToArray(), "dry_run=1")).Expect(400);
        (await Admin.Import(file)).ExpectCounts(1, errorLines: [3, 4]);
        Assert.Equal("admin", (await Wiki.SignIn(Ann)).IdClaim("role"));
    }

    [Fact]
    public async Task An_import_keeps_a_password_a_revocation_and_a_disabled_account()
    {
        await Ann.Register("another-walnut-harbour-7");
        await Admin.Revoke(Ann, Wiki);
        await Admin.Disable(Ann);

        (await Admin.Import($"email,password_hash,app,status\n{Ann.Email},{Transfers.Bcrypt},{Wiki.Id},active")).ExpectCounts(unchanged: 1);

        (await Ann.LogIn("another-walnut-harbour-7")).ExpectError(403, "ACCOUNT_DISABLED");
        Assert.Equal("revoked", (await Admin.Get($"/api/admin/app-permissions/{Ann.Id}"))["apps.0.status"]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("another-id")]
    public async Task The_revocation_of_a_deleted_account_outlives_an_import_of_its_address(string id)
    {
        await Wiki.SignIn(Ann);
        await Admin.Revoke(Ann, Wiki);
        (await Admin.Delete($"/api/admin/public-users/{Ann.Id}")).Expect(200);

        (await Admin.Import($"id,email,app\n{id},{Ann.Email},{Wiki.Id}")).ExpectCounts(created: 1);

        Assert.Contains("Access Denied", (await Wiki.Visit(Ann.OnAnotherDevice())).Words);
    }

    [Theory]
    [InlineData("revoked")]
    [InlineData("disabled")]
    public async Task An_imported_status_ends_tokens(string status)
    {
        var tokens = await Wiki.SignIn(Ann);

        (await Admin.Import($"email,app,status\n{Ann.Email},{Wiki.Id},{status}")).ExpectCounts(updated: 1);

        await Admin.Enable(Ann);
        await Admin.Approve(Ann, Wiki);
        Assert.Equal("invalid_grant", (await Wiki.Refresh(tokens)).Error);
    }

    [Fact]
    public async Task Another_id_replaces_an_account_only_if_no_app_has_seen_it()
    {
        var bob = Service.NewPerson("bob");
        await Wiki.SignIn(Ann);
        await bob.SignIn();

        (await Admin.Import($"id,email\nann-1,{Ann.Email}\nbob-1,{bob.Email}")).ExpectCounts(created: 1, errorLines: 2);

        Assert.Equal((true, false), (await Ann.IsSignedIn(), await bob.IsSignedIn()));
        Assert.Equal("bob-1", (await Wiki.SignIn(bob)).IdClaim("sub"));
    }

    [Fact]
    public async Task An_unverified_address_is_proven_by_PIN_after_its_password_which_stays()
    {
        await Admin.Import($"email,password_hash,email_verified\n{Ann.Email},{Transfers.Bcrypt},no");

        Assert.Equal(("true", false), ((await Ann.LogIn())["requiresPin"], await Ann.IsSignedIn()));
        (await Ann.EnterPin((await Ann.SignInMail()).Pin)).Expect(200);

        Assert.Equal("true", (await Ann.OnAnotherDevice().LogIn())["success"]);
    }

    [Fact]
    public async Task An_unverified_address_proven_by_mail_loses_its_password_for_good()
    {
        var file = $"email,password_hash,email_verified\n{Ann.Email},{Transfers.Bcrypt},no";
        await Admin.Import(file);

        await Ann.SignIn();
        (await Admin.Import(file)).ExpectCounts(unchanged: 1);

        (await Ann.OnAnotherDevice().LogIn()).Expect(401);
    }

    [Fact]
    public async Task Two_imports_at_once_make_each_user_once()
    {
        var file = "email\n" + string.Join('\n', Enumerable.Range(0, 20).Select(number => $"twice{number}@example.com"));

        await Task.WhenAll(Admin.Import(file), Admin.Import(file));

        Assert.Equal(20, (await Admin.Export()).Split('\n').Count(line => line.Contains("\"email\":\"twice")));
        (await Admin.Import(file)).ExpectCounts(unchanged: 20);
    }

    [Fact]
    public async Task Only_a_super_admin_imports_and_exports_and_both_are_audited()
    {
        var helper = new Admin(Service, Ann.Email);
        await Admin.Import(Transfers.Lines(new { type = "user", id = "helper", email = Ann.Email, emailVerified = true, adminRole = "Admin" }));
        await Admin.Export();

        (await helper.Import("email\na@example.com"u8.ToArray())).ExpectError(403, "INSUFFICIENT_ROLE");
        (await helper.Get("/api/admin/export")).ExpectError(403, "INSUFFICIENT_ROLE");
        var events = (await Service.Get<Functions.Identity.Audit.AuditLog>().Read(new(), new())).Items;
        Assert.Contains(events, entry => entry is { Action: "imported", Actor: "admin@example.com", Detail: "1 created, 0 updated, 0 unchanged, 0 refused" });
        Assert.Contains(events, entry => entry.Action == "exported");
    }

    [Fact]
    public async Task An_account_with_a_second_factor_is_not_replaced()
    {
        await Ann.SignIn();
        await Phone.Enrol(Ann);

        (await Admin.Import($"id,email\nhr-17,{Ann.Email}")).ExpectCounts(errorLines: [2]);

        Assert.True(await Ann.IsSignedIn());
    }

    [Fact]
    public async Task The_preview_says_when_a_row_would_bring_a_deleted_user_back()
    {
        await Ann.SignIn();
        (await Admin.Delete($"/api/admin/public-users/{Ann.Id}")).Expect(200);

        Assert.Contains("was deleted here", (await Admin.Import($"email\n{Ann.Email}", "dryRun=true"))["notes.0.message"]);
    }

    [Fact]
    public async Task An_oversized_record_in_a_one_line_array_costs_only_itself()
    {
        var users = Enumerable.Range(0, 3).Select(number => new { email = Service.NewPerson().Email, bio = new string('x', number == 1 ? 300_000 : 1) });

        (await Admin.Import(System.Text.Json.JsonSerializer.Serialize(users))).ExpectCounts(2, errorLines: [1]);
    }

    [Fact]
    public async Task No_part_of_a_name_is_a_formula_where_cells_end_at_semicolons()
    {
        await Ann.Register(name: "Ann;=1+1; @x");

        var row = (await Admin.Get("/api/admin/export?format=csv")).Text.Split('\n').Single(line => line.Contains(Ann.Email));

        Assert.Contains("Ann;'=1+1; '@x", row);
        (await Admin.Import($"id,email,name,status,email_verified,created_at,last_login_at,login_methods\n{row}")).ExpectCounts(unchanged: 1);
    }
}
