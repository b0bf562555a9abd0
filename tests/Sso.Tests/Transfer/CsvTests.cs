using System.Text;

namespace Sso.Tests.Transfer;

public sealed class CsvTests(ServiceFixture fixture) : Story(fixture)
{
    [Theory]
    [InlineData("utf-8", true, "email;name\r\n@;Zoë Müller\r\n")]
    [InlineData("utf-16", true, "Name\tE-Mail\r\nZoë Müller\t@\r\n")]
    [InlineData("utf-16BE", false, "EMAIL ADDRESS,Full Name\n@,\"Zoë\nMüller\"")]
    [InlineData("windows-1252", false, "Staff, spring\r\r;;\rE-Mail;First name;Last name;\r;;\r @ ;Zoë;Müller\r")]
    [InlineData("utf-8", false, "sep=;\nrole;e_mail;name\nCook, senior;@\u00A0;Zoë Müller")]
    public async Task A_sheet_reads_the_same_however_it_was_saved(string charset, bool marked, string text)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(charset) ?? Encoding.GetEncoding(charset);
        byte[] file = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("@", Ann.Email.ToUpperInvariant()))];

        (await Admin.Import(file)).ExpectCounts(created: 1);

        Assert.Equal("Zoë Müller", (string?)(await Admin.FindUser(Ann.Email))!["name"]);
        (await Admin.Import(file)).ExpectCounts(unchanged: 1);
    }

    [Fact]
    public async Task A_guessed_code_page_is_said_and_another_can_be_named()
    {
        var file = CodePagesEncodingProvider.Instance.GetEncoding(1250)!.GetBytes($"email,name\n{Ann.Email},Łukasz");

        Assert.Contains("Windows-1252, which gives \"£ukasz\"", (await Admin.Import(file, "dryRun=true"))["notes.0.message"]);
        await Admin.Import(file, "encoding=windows-1250");

        Assert.Equal("Łukasz", (string?)(await Admin.FindUser(Ann.Email))!["name"]);
    }

    [Fact]
    public async Task Bad_rows_are_reported_by_line_and_good_ones_kept()
    {
        var (bob, cy) = (Service.NewPerson(), Service.NewPerson());
        string[] rows =
        [
            "\uFEFFemail;name;id;password_hash", $"{Ann.Email};Ann;;", "short@example.com", "", "nobody;No;;", "md5@example.com;M;;5f4dcc3b5aa765d6",
            "open@example.com;\"Open;;", $"{bob.Email};Bob \"B\" Ray;;", "x@example.com;X;1.2E+17;", "y@example.com;Y;cli_1;", $"{Ann.Email};Anna;;",
            $"{cy.Email};\"Cy; Jr\";;",
        ];

        var reply = (await Admin.Import(string.Join("\r\n", rows))).ExpectCounts(created: 3, errorLines: [3, 5, 6, 7, 9, 10, 11]);

        Assert.DoesNotContain("5f4dcc", reply.Text);
        Assert.Equal("Cy; Jr", (string?)(await Admin.FindUser(cy.Email))!["name"]);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("ann@example.com,Ann", "names the columns")]
    [InlineData("E-Mail,email\na@example.com,b@example.com", "mean the same")]
    [InlineData("PK\u0003\u0004", "Save the sheet as CSV")]
    public async Task A_file_that_cannot_be_read_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, (await Admin.Import(Encoding.UTF8.GetBytes(text))).Expect(400)["error.message"]);

    [Theory]
    [InlineData(Transfers.Bcrypt)]
    [InlineData("$2a$04$JKeKZ0r/z.Tbsjvb2My4G..77xb6/gF2m8fYmUIcMvlpVg9RLOZaC")]
    [InlineData("$2b$04$JKeKZ0r/z.Tbsjvb2My4G..77xb6/gF2m8fYmUIcMvlpVg9RLOZaC")]
    [InlineData("$argon2id$v=19$m=65536,t=3,p=4$EbxBDbHoJ78ULswV/KkwPA$4BX+O0B1EzUsFVjeH6OPflV6XL+TPmb9MNw16c7Rv50")]
    [InlineData("$argon2id$v=19$m=4096,t=2,p=1$z/t7OlvK3AM$dCYp1hK8yt/S7mxHDRYw/A")]
    [InlineData("$argon2i$v=19$m=4096,t=3,p=1$raaewnzflen7qOLqxo9Kkg$1LLLtxQU7kEY97ckvb8Cy0tsK/1eDCnfV9QJ4z7qdkM")]
    [InlineData("$2y$04$9NhSPo9OIC0DxvAqJ0PPHOoSeuc.F0iN/lACALYVog/PGbRqiASTS", "long-é-long-é-long-é-long-é-long-é-long-é-long-é-long-é-long-é-long-é-")]
    public async Task An_imported_hash_signs_in_under_the_same_id_and_is_rehashed(string hash, string password = Person.GoodPassword)
    {
        var id = $"auth0|{Guid.NewGuid():N}";
        (await Admin.Import($"id,email,password_hash\n{id},{Ann.Email},\"{hash}\"")).ExpectCounts(created: 1);

        (await Ann.LogIn("not-the-password")).Expect(401);
        Assert.Equal(id, (await Ann.LogIn(password)).Expect(200)["user.id"]);

        Assert.Contains("$argon2id$v=19$m=19456,t=2,p=1$", (await Admin.Export()).Split('\n').Single(line => line.Contains(id)));
        (await Ann.OnAnotherDevice().LogIn(password)).Expect(200);
        Assert.Empty(await Ann.Inbox());
    }

    [Theory]
    [InlineData("$argon2id$v=19$m=8,t=1,p=16$AAAAAAAAAAAAA$AAAAAAAAAAAAAAAAAAAAAAAAB")]
    [InlineData("$argon2i$v=19$m=0008,t=1,p=1$AAAAAAAAAAB$AAAAAAAAAAAAAAAAAAAAAA")]
    [InlineData("$2a$04$99999999999999999999999999999999999999999999999999999")]
    public async Task A_well_shaped_hash_of_nothing_is_just_a_wrong_password(string hash)
    {
        (await Admin.Import($"email;hash\n{Ann.Email};{hash}")).ExpectCounts(created: 1);

        (await Ann.LogIn()).ExpectError(401, "INVALID_CREDENTIALS");
        (await Ann.LogIn($"a\0{new string('é', 200)}")).ExpectError(401, "INVALID_CREDENTIALS");
    }

    [Fact]
    public async Task The_exported_sheet_has_no_formula_and_imports_unchanged()
    {
        await Admin.Import($"email,name\n{Ann.Email},=1+1");

        var sheet = (await Admin.Get("/api/admin/export?format=csv")).Expect(200);

        var row = sheet.Text.Split("\r\n").Single(line => line.Contains(Ann.Email));
        Assert.Contains(",\"'=1+1\",active,true,", row);
        (await Admin.Import($"{sheet.Text.Split("\r\n")[0]}\n{row}")).ExpectCounts(unchanged: 1);
    }
}
