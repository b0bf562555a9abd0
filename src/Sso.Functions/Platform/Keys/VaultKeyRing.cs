using Azure;
using Azure.Core;
using Azure.Security.KeyVault.Keys;
using Microsoft.IdentityModel.Tokens;

namespace Sso.Functions.Platform.Keys;

/// <summary>Signs in Key Vault, and keeps the public keys in memory. A key's id is its version in the vault.</summary>
public sealed partial class VaultKeyRing(
    SsoSettings settings, TokenCredential credential, TimeProvider time, ILogger<VaultKeyRing> log, KeyClientOptions? options = null)
    : IKeyRing
{
    private static readonly TimeSpan RefreshAfter = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(10);

    /// <summary>A disabled version must be gone within five minutes, the five seconds of <see cref="ShortCache{T}"/> included.</summary>
    private static readonly TimeSpan TrustedFor = TimeSpan.FromMinutes(4.75);

    private readonly Vault vault = new(Vault.Connect(settings.KeyVault.Uri!, credential, options ?? new()), settings.KeyVault.KeyName);
    private readonly Lock gate = new();
    private volatile Snapshot? snapshot;
    private Task<KeySet>? reading;
    private DateTimeOffset lastAttempt;

    /// <summary>An expired ID token is still a logout hint, for as long as its session may last.</summary>
    private TimeSpan Retention => settings.Lifetimes.AccessToken + settings.Lifetimes.Session;

    public ValueTask<KeySet> Current()
    {
        var now = time.GetUtcNow();
        if (snapshot is not { } known || now >= known.ReadAt + TrustedFor)
        {
            return new(Refresh());
        }

        if (now >= known.ReadAt + RefreshAfter && now >= lastAttempt + RetryAfter)
        {
            _ = Refresh();
        }

        return new(known.Keys);
    }

    public async Task<byte[]> Sign(string keyId, byte[] digest)
    {
        try
        {
            return await vault.Sign(keyId, digest);
        }
        catch (UnavailableException e) when (e.InnerException is RequestFailedException { Status: 403 or 404 })
        {
            // Most likely the version was just disabled. Find its successor now, so that the caller's next try works.
            await Refresh();
            throw;
        }
    }

    public async Task<WrappedKey> Wrap(byte[] dataKey)
    {
        var keyId = (await Current()).SigningKeyId;
        return new WrappedKey(keyId, await vault.Wrap(keyId, dataKey));
    }

    public async Task<byte[]?> Unwrap(WrappedKey wrapped)
    {
        // The id becomes part of a URL, and may have come from an imported file.
        if (wrapped.KeyId.Length != 32 || !wrapped.KeyId.All(char.IsAsciiHexDigit))
        {
            return null;
        }

        try
        {
            return await vault.Unwrap(wrapped.KeyId, wrapped.Value);
        }
        catch (UnavailableException e) when (e.InnerException is RequestFailedException { Status: 400 or 403 or 404 } refusal)
        {
            // A 403 is a disabled version or a missing role. Only the first means that the data is lost.
            if (refusal.Status == 403 && (await vault.EnabledVersions()).Any(version => version.Id == wrapped.KeyId))
            {
                throw;
            }

            return null;
        }
    }

    /// <summary>Callers that arrive together share one reading.</summary>
    private Task<KeySet> Refresh()
    {
        lock (gate)
        {
            if (reading is null or { IsCompleted: true })
            {
                var now = lastAttempt = time.GetUtcNow();
                reading = Task.Run(() => Read(now));
            }

            return reading;
        }
    }

    private async Task<KeySet> Read(DateTimeOffset now)
    {
        try
        {
            if (KeySchedule.At(now, await vault.EnabledVersions(), Retention) is not { } schedule)
            {
                snapshot = null;
                throw new UnavailableException(Vault.Dependency, new InvalidOperationException("The key has no version that can sign."));
            }

            var keys = new KeySet(schedule.Signing, await Task.WhenAll(schedule.Published.Select(PublicKey)));
            snapshot = new Snapshot(keys, now);
            return keys;
        }
        catch (UnavailableException e)
        {
            LogUnreadable(e);
            throw;
        }
    }

    private async Task<RsaSecurityKey> PublicKey(string version) =>
        snapshot?.Keys.Published.FirstOrDefault(key => key.KeyId == version) ?? await vault.PublicKey(version);

    [LoggerMessage(LogLevel.Warning, "The key's versions could not be read from the vault.")]
    private partial void LogUnreadable(Exception exception);

    private sealed record Snapshot(KeySet Keys, DateTimeOffset ReadAt);
}
