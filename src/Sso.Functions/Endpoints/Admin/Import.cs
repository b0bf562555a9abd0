using Sso.Functions.Identity.Transfer;

namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class Import(AdminCallers callers, Importer importer, TimeProvider time)
{
    private const int SampleSize = 10;

    [Function("ApiAdminImport")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/admin/import")] HttpRequest request)
    {
        var (startedAt, admin, query) = (time.GetUtcNow(), await callers.RequireAdmin(request), request.ReadQuery());
        admin.RequireSuperAdmin();
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw Refusal.Invalid("Send the file itself as the body, not a form: curl --data-binary @users.csv");
        }

        var (isDry, limit) = (IsDryRun(request), query.Count("limit"));
        var file = await request.ReadBytes(Importer.LargestFile);
        var (report, done, total, nextCursor) = await importer.Import(admin, new(file, startedAt, isDry, limit, query["cursor"], query["encoding"]));
        return Reply.Json(new JsonObject
        {
            ["dryRun"] = isDry,
            ["created"] = report.Count(Outcome.Created),
            ["updated"] = report.Count(Outcome.Updated),
            ["unchanged"] = report.Count(Outcome.Unchanged),
            ["errors"] = Describe(report.Errors),
            ["notes"] = Describe(report.Notes),
            ["sample"] = report.Results.OrderBy(result => result.Place.Number).Take(SampleSize).Select(Describe).ToJsonArray(),
            ["signsOut"] = report.SignsOut,
            ["done"] = done,
            ["total"] = total,
            ["nextCursor"] = nextCursor,
        });
    }

    // A slip such as dry_run=1 must not start the real thing.
    private static bool IsDryRun(HttpRequest request) =>
        request.Query.Where(pair => pair.Key.StartsWith("dry", StringComparison.OrdinalIgnoreCase)).ToList() switch
        {
            [] => false,
            [{ Key: "dryRun", Value: [var text] }] when bool.TryParse(text, out var isDry) => isDry,
            _ => throw Refusal.Invalid("For a preview, send dryRun=true."),
        };

    private static JsonArray Describe(List<Remark> remarks) => remarks
        .OrderBy(remark => (remark.Place.Line, remark.Place.Number))
        .Select(remark => new JsonObject
        {
            ["line"] = remark.Place.Line,
            ["message"] = remark.Place.SharesLine ? $"Record {remark.Place.Number}: {remark.Message}" : remark.Message,
        }.With("held", remark.IsHeld ? true : null))
        .ToJsonArray();

    private static JsonObject Describe(Result result) =>
        new() { ["line"] = result.Place.Line, ["subject"] = result.Subject, ["outcome"] = result.Outcome.ToString().ToLowerInvariant() };
}
