using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Identity.Factors;

/// <summary>An enrolled authenticator app (RFC 6238).</summary>
public sealed class Authenticator
{
    public required WrappedKey DataKey { get; set; }
    public required byte[] EncryptedSecret { get; set; }
    public DateTimeOffset EnrolledAt { get; set; }
}
