using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Sso.Tests.Support;

/// <param name="Text">The message, its structured values and its exception.</param>
public sealed record LogLine(LogLevel Level, string Category, string Text);

/// <summary>Everything that a service logs, scopes included.</summary>
public sealed class CapturedLogs : ILoggerProvider
{
    private readonly ConcurrentQueue<LogLine> lines = new();

    public IReadOnlyList<LogLine> Lines => [.. lines];
    public string Text => string.Join('\n', lines.Select(line => $"{line.Level} {line.Category}: {line.Text}"));
    public IReadOnlyList<LogLine> Errors => [.. lines.Where(line => line.Level >= LogLevel.Error)];

    public ILogger CreateLogger(string categoryName) => new Logger(lines, categoryName);

    public void Dispose()
    {
    }

    private sealed class Logger(ConcurrentQueue<LogLine> lines, string category) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state) where TState : notnull
        {
            lines.Enqueue(new LogLine(LogLevel.Trace, category, Values(state)));
            return null;
        }

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            lines.Enqueue(new LogLine(logLevel, category, $"{formatter(state, exception)} {Values(state)} {exception}"));

        private static string Values(object? state) =>
            state is IEnumerable<KeyValuePair<string,
                object?>> values ? string.Concat(values.Where(value => value.Key != "{OriginalFormat}")) : $"{state}";
    }
}
