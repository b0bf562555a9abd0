namespace Sso.Functions.Identity.Factors;

public sealed class Passkey
{
    public required byte[] Id { get; set; }
    public required byte[] PublicKey { get; set; }
    public required string Name { get; set; }
    public uint SignCount { get; set; }
    public DateTimeOffset CreatedAt { get; set; }
    public DateTimeOffset? LastUsedAt { get; set; }
}
