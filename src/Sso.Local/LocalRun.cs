using Sso.Local.Azurite;
using Sso.Local.Demo;

namespace Sso.Local;

/// <summary>Starts each part in turn, and stops them in the opposite order, so that storage goes last.</summary>
internal static class LocalRun
{
    public static async Task Serve(CommandLine command, CancellationToken stopping)
    {
        using var port = command.Port == 0 ? LoopbackPort.TakeAny() : LoopbackPort.TryTake(command.Port)
            ?? throw new StartupException(
                $"Port {command.Port} is already in use, or not allowed. Stop what listens there, or choose another with --port.");

        var given = LocalSettings.Read();
        var needsAzurite = !given.ContainsKey("Sso__Storage__ConnectionString") && !given.ContainsKey("Sso__Storage__AccountName");
        // A bad setting is reported before the slow steps.
        LocalSettings.Complete(given, port.Origin, needsAzurite ? "UseDevelopmentStorage=true" : null);

        var data = CreateDataFolder(command.DataFolder);
        await using var azurite = needsAzurite
            ? await AzuriteServer.Start(Path.Combine(data, "storage"), onInstalling: AnnounceInstallation, cancel: stopping)
            : null;
        var settings = LocalSettings.Complete(given, port.Origin, azurite?.ConnectionString());
        await using var host = await LocalHost.Start(port, settings, data, LogToConsole);
        await using var demos = await DemoApps.Start(host.Services, new Uri(port.Origin), data);
        Console.WriteLine(await Banner.Compose(host.Services, port.Origin, demos, data));

        var stopped = Task.Delay(Timeout.Infinite, stopping);
        if (azurite is not null && await Task.WhenAny(stopped, azurite.Exited) != stopped)
        {
            throw new StartupException($"Azurite has stopped. {await azurite.Exited}".Trim());
        }

        await stopped;
    }

    private static void AnnounceInstallation() => Console.WriteLine("Installing Azurite (only this once)...");

    private static void LogToConsole(IServiceCollection services) =>
        services.AddLogging(
            logging => logging.SetMinimumLevel(LogLevel.Warning).AddSimpleConsole(console => console.TimestampFormat = "HH:mm:ss "));

    private static string CreateDataFolder(string path)
    {
        try
        {
            var isNew = !Directory.Exists(path);
            var folder = SharedFiles.CreateFolder(path);
            if (isNew)
            {
                // The tool runs inside other people's repositories, and this folder holds a private key.
                SharedFiles.Write(Path.Combine(folder, ".gitignore"), "*\n");
            }

            return folder;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"{path} cannot be the data folder: {e.Message} Choose another with --data.", e);
        }
    }
}
