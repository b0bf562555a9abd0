using System.Runtime.InteropServices;
using Sso.Local;

using var stopping = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

try
{
    var command = CommandLine.Parse(args);
    if (command.WantsHelp)
    {
        Console.WriteLine(CommandLine.Help);
        return 0;
    }

    await LocalRun.Serve(command, stopping.Token);
    return 0;
}
catch (OperationCanceledException) when (stopping.IsCancellationRequested)
{
    return 0;
}
catch (Exception e) when (e is StartupException or SettingsException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(e.Message);
    return 1;
}
catch (UnavailableException e)
{
    Console.Error.WriteLine($"{e.Message} Check the Sso__Storage settings. {e.GetBaseException().Message}");
    return 1;
}

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    stopping.Cancel();
}
