using System.Text;
using CsCheck;

namespace Sso.Tests.Transfer;

public sealed class PropertyTests(ServiceFixture fixture) : Story(fixture)
{
    private static readonly int Rounds = TestRun.LongTests ? 600 : 40;

    private static readonly Gen<string> Scrap = Gen.OneOf(
        Gen.OneOf<string>("\"", ",", ";", "\t", "{", "}", "[", "]", ":", "\\", "\\ud800", "\0", "null", "1e999", "x@y.example", "$2a$", "é", " "),
        Gen.String[0, 5]).Array[0, 12].Select(parts => string.Concat(parts).ReplaceLineEndings(""));

    private static readonly Gen<string> Value = Gen.OneOf<string>(
        "null", "7", "true", "\"\"", "\"x\"", "\"a@b.example\"", "\"\\ud800\"", "[]", "[null]", "[{}]", "{}", "{\"a\":null}", "{\"a\":{}}", "\"Deleted\"",
        "\"approved\"", "{\"$date\":-1}", "{\"$date\":99999999999999}", "\"9999-12-31T23:59:59-14:00\"", "{\"a\":{\"id\":[]}}", "{\"a\":{\"status\":0}}");

    private static readonly Gen<string> Field = Gen.OneOf<string>(
        [.. Functions.Identity.Transfer.Backup.UserFields, "_id", "socialProviders", "role", "expiresAt", "roles", "client_secret", "created_at"]);

    private static readonly Gen<string> Record = Gen.Select(
        Gen.OneOf<string>(
            "\"type\":\"user\",\"id\":\"odd\",\"email\":\"odd@b.example\"", "\"email\":\"other@b.example\"", "\"client_id\":\"a\",\"name\":\"A\"",
            "\"type\":\"app\",\"client_id\":\"b\",\"name\":\"B\"", "\"userId\":\"odd\",\"clientId\":\"a\",\"status\":\"pending\""),
        Field,
        Value,
        (start, field, value) => $"{{{start},\"{field}\":{value}}}");

    [Theory]
    [InlineData("email,name", "@,Good")]
    [InlineData("{\"email\":\"first@example.com\"}", "{\"email\":\"@\",\"name\":\"Good\"}")]
    public Task Good_rows_are_kept_whatever_lies_between_them(string first, string good) => ForSeeds(
        Gen.OneOf(Scrap, Record).Array[1, 6],
        async bad =>
        {
            var people = bad.Select(_ => Service.NewPerson().Email).ToList();

            var reply = await Admin.Import(string.Join('\n', [first, .. bad.Zip(people, (line, address) => $"{line}\n{good.Replace("@", address)}")]));

            var reported = reply.ErrorLines();
            Assert.True(people.Select((_, index) => 3 + (2 * index)).All(line => !reported.Contains(line)), reply.ToString());
            var users = Service.Get<Functions.Identity.Users.UserStore>();
            Assert.All(await Task.WhenAll(people.Select(users.FindByAddress)), user => Assert.Equal("Good", user?.Name));
        });

    [Fact]
    public async Task No_file_is_a_server_error_nor_stores_what_breaks_an_export()
    {
        var text = Gen.OneOf(Scrap, Record, Record, Gen.Const("email;id;app")).Array[0, 20].Select(lines => Encoding.UTF8.GetBytes(string.Join('\n', lines)));

        await ForSeeds(Gen.OneOf(text, text, Gen.Byte.Array), async file =>
        {
            var reply = await Admin.Import(file);
            Assert.True(reply.Status is 200 or 400, reply.ToString());
        });

        Assert.Empty((await Admin.Import(await Admin.Export(), "dryRun=true")).ErrorLines());
    }

    // CsCheck seeds only the first case of a run, so each case is a run of its own.
    private static async Task ForSeeds<T>(Gen<T> cases, Func<T, Task> check)
    {
        for (var seed = 1; seed <= Rounds; seed++)
        {
            await cases.SampleAsync(check, seed: new PCG(1, (ulong)seed).ToString(), iter: 1, threads: 1);
        }
    }
}
