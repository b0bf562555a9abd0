using System.Diagnostics;

namespace Sso.StandIns;

/// <summary>Publishes function apps as azd does. The result is for Linux on x64.</summary>
public static class PublishedApp
{
    private static readonly Lazy<Task<string>> Service = new(() => Publish("src/Sso.Functions"));

    public static string RepositoryRoot { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>What the template sets for the runtime, so that the app runs here as it would there.</summary>
    public static IReadOnlyDictionary<string, string> RuntimeSettings { get; } = new Dictionary<string, string>
    {
        ["MALLOC_TRIM_THRESHOLD_"] = "131072",
        ["DOTNET_JitHostMaxSlabCache"] = "0",
    };

    /// <summary>The path of the published Sso.Functions.dll. A process publishes it once.</summary>
    public static Task<string> SsoFunctions() => Service.Value;

    /// <param name="project">A project's folder, from the repository's root. The assembly has the folder's name.</param>
    /// <returns>The path of the published assembly.</returns>
    public static async Task<string> Publish(string project)
    {
        var name = Path.GetFileName(project);
        // Apart from bin/ and obj/, which other builds are using. It is kept, so the next run does only what has changed.
        var artifacts = Path.Combine(RepositoryRoot, "artifacts", name);
        var output = Path.Combine(artifacts, "app");
        string[] arguments =
        [
            "publish", project, "-c", "Release", "--output", output, "--artifacts-path", artifacts,
            "-p:RunAnalyzers=false", "-nodeReuse:false", "-verbosity:quiet",
        ];
        var start = new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = RepositoryRoot, RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        var said = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? Path.Combine(output, $"{name}.dll")
            : throw new InvalidOperationException($"Publishing {project} failed.\n{said}");
    }

    private static string FindRoot(string directory) => File.Exists(Path.Combine(directory, "Sso.Functions.sln"))
        ? directory
        : FindRoot(Path.GetDirectoryName(directory) ?? throw new DirectoryNotFoundException("This must run inside the repository."));
}
