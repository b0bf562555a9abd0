using System.Collections.Concurrent;
using System.Security.Cryptography.X509Certificates;
using Azure.Core.Pipeline;
using Azure.Security.KeyVault.Keys;
using Microsoft.AspNetCore.Hosting;

namespace Sso.StandIns.Vault;

/// <summary>Key Vault over HTTPS on loopback, for the real SDK. It starts with one version, made now.</summary>
public sealed class VaultStandIn : IAsyncDisposable
{
    public const string KeyName = "sso-signing";

    /// <summary>For <see cref="Fault"/>: no answer at all.</summary>
    public const int DroppedConnection = 0;

    private readonly string certificateFile = Path.GetTempFileName();
    private readonly ConcurrentQueue<VaultKeyVersion> versions = new();
    private readonly TimeProvider time;
    private LoopbackServer api = null!;
    private LoopbackServer tokenEndpoint = null!;

    private VaultStandIn(TimeProvider time) => this.time = time;

    public Uri Address => api.Address;
    public IdentityStandIn Identity { get; } = new();

    /// <summary>Another loopback server may use it too, to be trusted by the same process.</summary>
    public X509Certificate2 Certificate { get; } = LoopbackCertificate.Create();

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<VaultKeyVersion> Versions => [.. versions];

    /// <summary>The operation of each authenticated call: versions, get, sign, wrapkey or unwrapkey.</summary>
    public ConcurrentQueue<string> Calls { get; } = new();

    /// <summary>Given the operation, the status to fail it with, or null to serve it.</summary>
    public Func<string, int?>? Fault { get; set; }

    /// <summary>Added to each call. <see cref="Timeout.InfiniteTimeSpan"/> makes the vault hang.</summary>
    public TimeSpan Delay { get; set; }

    public int PageSize { get; set; } = 25;

    /// <summary>What another process needs to use this vault. Only Linux heeds <c>SSL_CERT_FILE</c>.</summary>
    public IReadOnlyDictionary<string, string> Environment => new Dictionary<string, string>
    {
        ["Sso__KeyVault__Uri"] = Address.ToString(),
        ["IDENTITY_ENDPOINT"] = $"{tokenEndpoint.Address}msi/token",
        ["IDENTITY_HEADER"] = Identity.Header,
        ["SSL_CERT_FILE"] = certificateFile,
    };

    public static async Task<VaultStandIn> Start(TimeProvider? time = null)
    {
        var vault = new VaultStandIn(time ?? TimeProvider.System);
        vault.Rotate();
        await File.WriteAllTextAsync(vault.certificateFile, vault.Certificate.ExportCertificatePem());
        vault.api = await LoopbackServer.Start(new VaultApi(vault).Answer, listen => listen.UseHttps(vault.Certificate));
        vault.tokenEndpoint = await LoopbackServer.Start(vault.Identity.Answer);
        return vault;
    }

    public VaultKeyVersion Rotate(DateTimeOffset? at = null)
    {
        var version = new VaultKeyVersion(at ?? time.GetUtcNow());
        versions.Enqueue(version);
        return version;
    }

    /// <summary>What a client in this process needs, besides <see cref="Identity"/>: trust in this vault's certificate alone.</summary>
    public KeyClientOptions ClientOptions() => new() { Transport = new HttpClientTransport(LoopbackCertificate.Trusting(Certificate)) };

    public async ValueTask DisposeAsync()
    {
        await api.DisposeAsync();
        await tokenEndpoint.DisposeAsync();
        Certificate.Dispose();
        File.Delete(certificateFile);
    }

    internal async Task<int?> Receive(string operation, CancellationToken aborted)
    {
        Calls.Enqueue(operation);
        await Task.Delay(Delay, aborted);
        return Fault?.Invoke(operation);
    }
}
