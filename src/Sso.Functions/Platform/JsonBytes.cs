using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sso.Functions.Platform;

public static class JsonBytes
{
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>UTF-8 with only the escapes that JSON needs, and so not for embedding in HTML or a script.</summary>
    public static ReadOnlyMemory<byte> Of(JsonNode json)
    {
        var buffer = new ArrayBufferWriter<byte>(512);
        using (var writer = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteTo(writer);
        }

        return buffer.WrittenMemory;
    }
}
