using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Sso.Local.Azurite;

/// <summary>The storage emulator as a child process. Disposing it waits until all is saved.</summary>
public sealed class AzuriteServer : IAsyncDisposable
{
    public const string DefaultAccount = "devstoreaccount1";

    // The emulator's published key: it guards nothing.
    private const string Key = "Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

    private readonly Process node;
    private readonly IDisposable? folderLock;

    private AzuriteServer(Process node, IDisposable? folderLock)
    {
        (this.node, this.folderLock) = (node, folderLock);
        Exited = node.StandardError.ReadToEndAsync();
    }

    public int ProcessId => node.Id;
    public Uri TableOrigin { get; private set; } = null!;
    public Uri QueueOrigin { get; private set; } = null!;

    /// <summary>Completes when the process ends, with what it wrote to its error stream.</summary>
    public Task<string> Exited { get; }

    /// <param name="folder">Where the data is kept. Null keeps it in memory.</param>
    public static async Task<AzuriteServer> Start(
        string? folder, IEnumerable<string>? accounts = null, Action? onInstalling = null, CancellationToken cancel = default)
    {
        NodeJs.Require("node");
        var installation = await Install(onInstalling, cancel);
        folder = folder is null ? null : SharedFiles.CreateFolder(folder);
        var folderLock = folder is null ? null : LockFolder(folder);
        var environment = new Dictionary<string, string>
        {
            ["AZURITE_ACCOUNTS"] = string.Join(';', (accounts ?? [DefaultAccount]).Select(account => $"{account}:{Key}")),
        };
        var server = new AzuriteServer(NodeJs.Start("node", installation, ["serve.cjs", folder ?? ""], environment), folderLock);
        try
        {
            await server.ReadAddresses(cancel);
            if (folder is not null)
            {
                SharedFiles.Write(ConnectionFile(folder), server.ConnectionString());
            }

            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public string ConnectionString(string account = DefaultAccount) =>
        $"DefaultEndpointsProtocol=http;AccountName={account};AccountKey={Key};"
        + $"TableEndpoint={TableOrigin}{account};QueueEndpoint={QueueOrigin}{account}";

    public async ValueTask DisposeAsync()
    {
        node.StandardInput.Close();
        await node.WaitForExitAsync();
        node.Dispose();
        folderLock?.Dispose();
    }

    private static string ConnectionFile(string folder) => Path.Combine(folder, "connection-string");

    private static IDisposable LockFolder(string folder) => SharedFiles.TryLock(Path.Combine(folder, ".lock")) ?? throw new StartupException(
        $"Another Azurite is using {folder}. Stop it, or choose another folder with --data. To run a second instance of that service, "
        + $"set Sso__Issuer to its URL and Sso__Storage__ConnectionString to the text in {ConnectionFile(folder)}.");

    /// <summary>Into the user's cache, once for all projects and data folders.</summary>
    private static async Task<string> Install(Action? onInstalling, CancellationToken cancel)
    {
        var cache = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } chosen ? chosen
            : OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Path.Combine(
                Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify), ".cache");
        var files = ((string[])["package.json", "package-lock.json", "serve.cjs"]).ToDictionary(name => name, Embedded.Text);
        var folder = SharedFiles.CreateFolder(Path.Combine(cache, "sso-local", $"azurite-{Secrets.Hash(string.Concat(files.Values))[..12]}"));
        foreach (var (name, text) in files.Where(file => !File.Exists(Path.Combine(folder, file.Key))))
        {
            SharedFiles.Write(Path.Combine(folder, name), text);
        }

        await NodeJs.InstallPackages(folder, onInstalling, cancel);
        return folder;
    }

    private async Task ReadAddresses(CancellationToken cancel)
    {
        while (await node.StandardOutput.ReadLineAsync(cancel) is { } line)
        {
            if (line.StartsWith('{') && JsonNode.Parse(line) is { } addresses)
            {
                (TableOrigin, QueueOrigin) = (new Uri((string)addresses["table"]!), new Uri((string)addresses["queue"]!));
                // A full pipe would block the process.
                _ = node.StandardOutput.BaseStream.CopyToAsync(Stream.Null, CancellationToken.None);
                return;
            }
        }

        throw new StartupException($"Azurite did not start. It needs Node.js 20 or later.{Environment.NewLine}{(await Exited).Trim()}");
    }
}
