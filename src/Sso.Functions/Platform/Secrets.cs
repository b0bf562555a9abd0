using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Sso.Functions.Platform;

/// <summary>Makes and checks random secrets. They are too long to guess, so a fast hash is enough to store them.</summary>
public static class Secrets
{
    public static string New() => Random(32);

    /// <summary>An id that need not stay secret.</summary>
    public static string NewId() => Random(12);

    public static string Random(int bytes) => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(bytes));

    public static string Hash(string secret) => Base64Url.EncodeToString(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    public static string Mac(string key, string message) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(key), Encoding.UTF8.GetBytes(message)));

    public static bool Matches(string secret, string? hash) => AreEqual(Hash(secret), hash);

    public static bool AreEqual(string left, string? right) =>
        right is not null && CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(left.AsSpan()), MemoryMarshal.AsBytes(right.AsSpan()));
}
