using System.Diagnostics;

namespace Sso.Local.Machine;

public static class NodeJs
{
    /// <summary>The full path of a program on the PATH, or null.</summary>
    public static string? Find(string program) => (
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        from extension in OperatingSystem.IsWindows() ? [".exe", ".cmd"] : (string[])[""]
        select Path.Combine(folder, program + extension)).FirstOrDefault(File.Exists);

    /// <summary>Starts <c>node</c> or <c>npm</c> with all three streams redirected.</summary>
    public static Process Start(string program, string folder, string[] arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(Require(program), arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public static string Require(string program) => Find(program) ?? throw new StartupException(
        $"Node.js is needed to run Azurite, the storage emulator, but `{program}` is not on the PATH. "
        + "Install Node.js 20 or later from https://nodejs.org, or set Sso__Storage__ConnectionString to use other storage.");

    /// <summary>Runs <c>npm ci</c> unless this very lock file is installed already. Several processes may ask at once.</summary>
    public static async Task InstallPackages(string folder, Action? onInstalling = null, CancellationToken cancel = default)
    {
        var marker = Path.Combine(folder, "node_modules", ".installed");
        var wanted = Secrets.Hash(await File.ReadAllTextAsync(Path.Combine(folder, "package-lock.json"), cancel));
        using var turn = await SharedFiles.Lock(Path.Combine(folder, ".install.lock"), cancel);
        if (File.Exists(marker) && await File.ReadAllTextAsync(marker, cancel) == wanted)
        {
            return;
        }

        onInstalling?.Invoke();
        using var npm = Start("npm", folder, ["ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"]);
        await using var interruption = cancel.Register(() => npm.Kill(entireProcessTree: true));
        var output = await Task.WhenAll(npm.StandardOutput.ReadToEndAsync(cancel), npm.StandardError.ReadToEndAsync(cancel));
        await npm.WaitForExitAsync(cancel);
        if (npm.ExitCode != 0)
        {
            throw new StartupException($"`npm ci` failed in {folder}:{Environment.NewLine}{string.Concat(output).Trim()}");
        }

        SharedFiles.Write(marker, wanted);
    }
}
