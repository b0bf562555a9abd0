using System.Globalization;

namespace Sso.Local;

internal sealed record CommandLine(int Port = 7071, string DataFolder = ".data", bool WantsHelp = false)
{
    public const string Help = """
        Runs the single sign-on service on this machine, with storage, a mailbox and two demo apps.

        Usage: sso-local [--port 7071] [--data .data]

          --port NUMBER   The port on localhost. 0 takes any free one.
          --data FOLDER   Where users, apps, mail and the signing key are kept.
          --help          Shows this text.

        Settings (Sso__...) come from the environment, and from "Values" in ./local.settings.json.
        """;

    public static CommandLine Parse(string[] arguments) => new CommandLine().With(
        [.. arguments.SelectMany(argument => argument.StartsWith("--", StringComparison.Ordinal) ? argument.Split('=', 2) : [argument])]);

    private CommandLine With(string[] arguments) => arguments switch
    {
        [] => this,
        ["--help" or "-h" or "-?", ..] => this with { WantsHelp = true },
        ["--port", var text, .. var rest] when ushort.TryParse(text, CultureInfo.InvariantCulture, out var port) =>
            (this with { Port = port }).With(rest),
        ["--port", ..] => throw new StartupException("--port needs a number from 0 to 65535."),
        ["--data", [not '-', ..] folder, .. var rest] => (this with { DataFolder = folder }).With(rest),
        ["--data", ..] => throw new StartupException("--data needs a folder."),
        [var unknown, ..] => throw new StartupException($"{unknown} is not an option. The options are --port, --data and --help."),
    };
}
