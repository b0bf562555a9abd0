using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Sso.Tests.Support;

/// <summary>A program that a test runs. Disposing it kills it and its children.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder standardOutput = new();

    /// <param name="environment">Added to the test's own, which is passed on without its <c>Sso__</c> settings. Null removes a variable.</param>
    public ChildProcess(string program, IEnumerable<string> arguments, string? folder = null, Dictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder ?? TestRun.Repository,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Keys.Where(name => name.StartsWith("Sso__", StringComparison.OrdinalIgnoreCase)).ToList().ForEach(
            name => start.Environment.Remove(name));
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(line.Data, output, standardOutput);
        process.ErrorDataReceived += (_, line) => Append(line.Data, output);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;
    public StreamWriter Input => process.StandardInput;

    /// <summary>Both streams, so far.</summary>
    public string Output => Read(output);

    /// <summary>Runs a program to its end, which must be a success, and gives its standard output.</summary>
    public static async Task<string> Run(
        string program, IEnumerable<string> arguments, string? folder = null, Dictionary<string, string?>? environment =
            null, TimeSpan? patience = null)
    {
        await using var child = new ChildProcess(program, arguments, folder, environment);
        child.Input.Close();
        var exitCode = await child.Exit(patience);
        Assert.True(exitCode == 0, $"{program} ended with {exitCode}:\n{child.Output}");
        return child.Read(child.standardOutput);
    }

    /// <summary>Waits until the output matches, and gives the first group, or else the whole match.</summary>
    public async Task<string> WaitFor(string pattern, TimeSpan? patience = null)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(25))
        {
            var isOver = waited.Elapsed > (patience ?? TestRun.Patience);
            if (process.HasExited)
            {
                isOver = true;
                await Exit();
            }

            if (Regex.Match(Output, pattern) is { Success: true } match)
            {
                return match.Groups[match.Groups.Count > 1 ? 1 : 0].Value;
            }

            Assert.False(isOver, $"The program never wrote /{pattern}/:\n{Output}");
        }
    }

    public async Task<int> Exit(TimeSpan? patience = null)
    {
        var exit = process.WaitForExitAsync();
        Assert.True(await Task.WhenAny(exit, Task.Delay(patience ?? TestRun.Patience)) == exit, $"The program did not end:\n{Output}");
        return process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        process.Dispose();
    }

    private void Append(string? line, params StringBuilder[] texts)
    {
        lock (output)
        {
            Array.ForEach(line is null ? [] : texts, text => text.Append(line).Append('\n'));
        }
    }

    private string Read(StringBuilder text)
    {
        lock (output)
        {
            return text.ToString();
        }
    }
}
