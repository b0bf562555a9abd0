using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Geralt;

namespace Sso.Functions.Identity.Passwords;

/// <summary>Argon2id, a few at a time: each hash takes 19 MiB and a whole core, so a crowd is turned away rather than queued.</summary>
[Singleton]
public sealed partial class PasswordHasher : IDisposable
{
    public const string SupportedRule = "bcrypt ($2a$, $2b$ or $2y$) of cost 4 to 14, or Argon2id or Argon2i (v=19) of up to 100 MiB and 10 passes";
    private const int Passes = 2;
    private const int MemoryBytes = 19 * 1024 * 1024;
    private const string CurrentPrefix = "$argon2id$v=19$m=19456,t=2,p=1$";
    private const int MostWaiting = 32;
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(8);

    // Checked when there is no hash, so that the time taken does not tell who has an account.
    private static readonly string Decoy = $"{CurrentPrefix}{new string('A', 22)}${new string('A', 43)}";

    private readonly SemaphoreSlim slots = new(Math.Min(Environment.ProcessorCount, 2));
    private int waiting;

    public static bool IsCurrent(string hash) => hash.StartsWith(CurrentPrefix, StringComparison.Ordinal);

    /// <summary>Whether an imported hash is of a kind, and a cost, that a sign-in can check.</summary>
    public static bool IsSupported(string hash) =>
        Bcrypt().IsMatch(hash)
        || (hash.Length < Argon2id.HashSize && Argon2().Match(hash) is { Success: true } match
            && int.Parse(match.Groups["memory"].Value, CultureInfo.InvariantCulture) is >= 8 and <= 102_400);

    public Task<string> Hash(string password) => InTurn(() =>
    {
        Span<char> hash = stackalloc char[Argon2id.HashSize];
        Argon2id.ComputeHash(hash, Encoding.UTF8.GetBytes(password.Normalized()), Passes, MemoryBytes);
        return hash.TrimEnd('\0').ToString();
    });

    public Task<bool> Verify(string password, string? hash) => InTurn(() =>
    {
        // Another system may have hashed the password as it was typed.
        var normalized = password.Normalized();
        return (Matches(normalized, hash ?? Decoy) || (normalized != password && Matches(password, hash ?? Decoy))) && hash is not null;
    });

    public void Dispose() => slots.Dispose();

    private static bool Matches(string password, string hash) => (hash.Split('$')[1], Encoding.UTF8.GetBytes(password)) switch
    {
        ("argon2id", var bytes) => Argon2id.VerifyHash(hash.PadRight(Argon2id.HashSize, '\0'), bytes),
        ("argon2i", var bytes) => VerifyArgon2i(Encoding.ASCII.GetBytes(hash + '\0'), bytes, (ulong)bytes.Length) == 0,
        _ => BCrypt.Net.BCrypt.Verify(password, hash),
    };

    // Geralt brings libsodium, but binds only its Argon2id.
    [DllImport("libsodium", EntryPoint = "crypto_pwhash_argon2i_str_verify", CallingConvention = CallingConvention.Cdecl)]
    private static extern int VerifyArgon2i(byte[] hash, byte[] password, ulong passwordLength);

    private async Task<T> InTurn<T>(Func<T> work)
    {
        var admitted = Interlocked.Increment(ref waiting) <= MostWaiting && await slots.WaitAsync(LongestWait);
        Interlocked.Decrement(ref waiting);
        if (!admitted)
        {
            throw new UnavailableException("password check");
        }

        try
        {
            // On a thread of its own, so that the pool stays free to answer other requests.
            return await Task.Factory.StartNew(
                work, CancellationToken.None, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskScheduler.Default);
        }
        finally
        {
            slots.Release();
        }
    }

    [GeneratedRegex(@"^\$2[aby]\$(0[4-9]|1[0-4])\$[./A-Za-z0-9]{53}\z")]
    private static partial Regex Bcrypt();

    [GeneratedRegex(@"^\$argon2id?\$v=19\$m=(?<memory>[0-9]{1,7}),t=([1-9]|10),p=([1-9]|1[0-6])\$[A-Za-z0-9+/]{11,}\$[A-Za-z0-9+/]{22,}\z")]
    private static partial Regex Argon2();
}
