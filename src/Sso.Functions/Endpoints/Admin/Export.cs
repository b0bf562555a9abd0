using System.Globalization;
using Sso.Functions.Identity.Transfer;

namespace Sso.Functions.Endpoints.Admin;

[Endpoint(Errors.Api, Callers.OwnOrigin, Limit.Admin)]
public sealed class Export(AdminCallers callers, Exporter exporter, SsoSettings settings, TimeProvider time)
{
    [Function("ApiAdminExport")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/admin/export")] HttpRequest request)
    {
        var (admin, query) = (await callers.RequireAdmin(request), request.ReadQuery());
        var (format, extension, contentType) = query["format"] switch
        {
            null or "jsonl" => (ExportFormat.JsonLines, "jsonl", "application/jsonl"),
            "csv" => (ExportFormat.Csv, "csv", "text/csv; charset=utf-8"),
            _ => throw Refusal.Invalid("format must be jsonl or csv."),
        };
        var limit = query.Count("limit");
        var part = await exporter.Export(admin, format, query["cursor"], limit);

        var headers = request.HttpContext.Response.Headers;
        var suffix = part.NextCursor is not null ? $"-part{part.Number}-more-follow" : part.Number > 1 ? $"-part{part.Number}-last" : "";
        var name = string.Create(CultureInfo.InvariantCulture, $"sso-{time.GetUtcNow():yyyy-MM-dd}{suffix}.{extension}");
        headers.ContentDisposition = $"attachment; filename=\"{name}\"";
        if (part.NextCursor is { } cursor)
        {
            headers.Link = $"<{settings.Issuer}/api/admin/export?format={extension}&cursor={cursor}{(limit is null ? "" : $"&limit={limit}")}>; rel=\"next\"";
        }

        return Reply.Bytes(part.Content, contentType);
    }
}
