using System.Text.Json.Serialization;
using Sso.Functions.Identity.Devices;

namespace Sso.Functions.Identity;

/// <summary>How documents are written to storage. Their property and enum names are frozen.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(App))]
[JsonSerializable(typeof(User))]
[JsonSerializable(typeof(Lookup))]
[JsonSerializable(typeof(Departures))]
[JsonSerializable(typeof(Listing))]
[JsonSerializable(typeof(Grant))]
[JsonSerializable(typeof(Inbox))]
[JsonSerializable(typeof(Ticket))]
[JsonSerializable(typeof(Counter))]
[JsonSerializable(typeof(Proof))]
[JsonSerializable(typeof(AuditEvent))]
[JsonSerializable(typeof(Tally))]
[JsonSerializable(typeof(DeviceRequest))]
[JsonSerializable(typeof(SweepPosition))]
internal sealed partial class StoredJson : JsonSerializerContext;
