using System.Text;
using System.Text.Json;

namespace Sso.Tests.Transfer;

/// <summary>Importing and exporting, as an admin does it.</summary>
internal static class Transfers
{
    /// <summary>Of <see cref="Person.GoodPassword"/>, by PHP's password_hash.</summary>
    public const string Bcrypt = "$2y$04$JKeKZ0r/z.Tbsjvb2My4G..77xb6/gF2m8fYmUIcMvlpVg9RLOZaC";

    public static Task<Reply> Import(this Admin admin, byte[] file, string query = "") =>
        admin.Post($"/api/admin/import?{query}", new ByteArrayContent(file));

    public static async Task<Reply> Import(this Admin admin, string file, string query = "") =>
        (await admin.Import(Encoding.UTF8.GetBytes(file), query)).Expect(200);

    public static async Task<string> Export(this Admin admin) => (await admin.Get("/api/admin/export")).Expect(200).Text;

    public static async Task<JsonNode?> FindUser(this Admin admin, string address) =>
        (await admin.Get($"/api/admin/public-users?q={Uri.EscapeDataString(address)}")).Expect(200).Json["users"]!.AsArray().SingleOrDefault();

    public static string Lines(params object[] records) => string.Join('\n', records.Select(record => record as string ?? JsonSerializer.Serialize(record)));

    public static int[] ErrorLines(this Reply reply) => [.. reply.Json["errors"]!.AsArray().Select(error => (int)error!["line"]!)];

    public static Reply ExpectCounts(this Reply reply, int created = 0, int updated = 0, int unchanged = 0, params int[] errorLines)
    {
        var counts = ((int)reply.Expect(200).Json["created"]!, (int)reply.Json["updated"]!, (int)reply.Json["unchanged"]!);
        Assert.True(counts == (created, updated, unchanged) && reply.ErrorLines().SequenceEqual(errorLines), reply.ToString());
        return reply;
    }
}
