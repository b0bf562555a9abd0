using System.Text.Json;

namespace Sso.Functions.Web;

/// <summary>Reads bodies, refusing an oversized one before it is held in memory.</summary>
public static class RequestBody
{
    public const int LargestBody = 64 * 1024;
    private const int DeepestJson = 32;

    public static async Task<ReadOnlyMemory<byte>> ReadBytes(this HttpRequest request, int largest = LargestBody)
    {
        if (request.ContentLength > largest)
        {
            throw TooLarge(largest);
        }

        // One spare byte shows that a body without a declared length goes on.
        var buffer = new byte[Math.Min(request.ContentLength ?? 1024, LargestBody) + 1];
        var length = 0;
        while (await request.Body.ReadAsync(buffer.AsMemory(length)) is > 0 and var read)
        {
            length += read;
            if (length == buffer.Length)
            {
                Array.Resize(ref buffer, length > largest ? throw TooLarge(largest) : Math.Min(length * 4, largest + 1));
            }
        }

        return buffer.AsMemory(0, length);
    }

    /// <summary>An empty body reads as an empty object.</summary>
    public static async Task<JsonObject> ReadJson(this HttpRequest request) => await request.ReadBytes() is { IsEmpty: false } body ? ParseJson(body.Span) : [];

    internal static JsonObject ParseJson(ReadOnlySpan<byte> json)
    {
        try
        {
            // Decoding every string now keeps a broken one from failing later, far from here.
            var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = DeepestJson });
            while (reader.Read())
            {
                _ = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName ? reader.GetString() : null;
            }

            return JsonNode.Parse(json, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false }) as JsonObject
                ?? throw Refusal.Invalid("The body must be a JSON object.");
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw Refusal.Invalid($"The body must be valid JSON, at most {DeepestJson} levels deep, with no name given twice.");
        }
    }

    private static RefusalException TooLarge(int largest) => Refusal.TooLarge($"The body may have {largest / 1024} KiB at most.");
}
