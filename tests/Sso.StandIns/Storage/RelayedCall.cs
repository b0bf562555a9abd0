using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sso.StandIns.Storage;

public enum StorageFault
{
    None,
    /// <summary>A 503, and nothing is stored.</summary>
    Refusal,
    /// <summary>No answer, and nothing is stored.</summary>
    Silence,
    /// <summary>Storage does the work, and the connection drops before the answer.</summary>
    LostReply,
}

/// <summary>One try of a storage call.</summary>
/// <param name="Id">The same for each try that the SDK makes of one call.</param>
/// <param name="Depth">1 for a call that waited for no other; else one more than the deepest call that ended before it began.</param>
public sealed record RelayedCall(string Id, string Method, string Target, string Body, int Depth)
{
    public bool IsWrite => Method != "GET";
    public bool ReachedStorage { get; internal set; }
    public string Answer { get; internal set; } = "";

    /// <summary>A query with no bound on its partitions. Azure walks the table for it, however few rows come back.</summary>
    public bool IsScan => Method == "GET" && Target.Contains("()", StringComparison.Ordinal)
        && !Regex.IsMatch(WebUtility.UrlDecode(Target), @"\$filter=PartitionKey (eq|ge .* and PartitionKey lt) ");

    public int RowsRead => Method != "GET" || !Answer.StartsWith('{') ? 0 : JsonNode.Parse(Answer) switch
    {
        JsonObject json when json["value"] is JsonArray rows => rows.Count,
        JsonObject json when json["RowKey"] is not null => 1,
        _ => 0,
    };
}
