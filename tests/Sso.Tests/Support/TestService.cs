using Azure.Core.Pipeline;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Sso.Functions.Platform.Keys;
using Sso.Functions.Platform.Storage;
using Sso.Local;
using Sso.Local.Functions;
using Sso.Local.Machine;

namespace Sso.Tests.Support;

public sealed record ServiceOptions
{
    /// <summary>By their full names, such as <c>Sso__RateLimits__Enabled</c> (which is false unless set here).</summary>
    public Dictionary<string, string?> Settings { get; init; } = [];

    /// <summary>Runs last, so what it registers wins.</summary>
    public Action<IServiceCollection>? Services { get; init; }
    public bool RealClock { get; init; }

    /// <summary>Whether timer functions fire as the clock passes. Either way <see cref="TestService.RunTimers"/> runs them.</summary>
    public bool Timers { get; init; }
}

/// <summary>An instance of the service in this process, on a loopback port, with storage of its own and a clock that stands still.</summary>
public sealed class TestService : Site, IAsyncDisposable
{
    private readonly ServiceOptions options;
    private readonly Shared shared;
    private readonly LocalHost host;
    private int stopped;

    private TestService(string issuer, string address, ServiceOptions options, Shared shared, LocalHost host) : base(issuer, address) =>
        (this.options, this.shared, this.host) = (options, shared, host);

    public FakeTimeProvider Clock => shared.Clock ?? throw new InvalidOperationException("This service runs on the real clock.");
    public string ConnectionString => shared.ConnectionString;
    public string DataFolder => shared.DataFolder;
    public IServiceProvider Services => host.Services;

    /// <summary>Of all instances of this service.</summary>
    public CapturedLogs Logs => shared.Logs;
    public StorageRecorder Storage => shared.Storage;

    public static async Task<TestService> Start(ServiceOptions? options = null)
    {
        options ??= new();
        var clock = options.RealClock ? null : new FakeTimeProvider(DateTimeOffset.UtcNow);
        return await Start(options, new Shared(await TestRun.NewStorage(), TestRun.NewFolder(), clock), issuer: null);
    }

    public static Task<TestService> Start(params (string Name, string? Value)[] settings) =>
        Start(new ServiceOptions { Settings = settings.ToDictionary() });

    /// <summary>Another instance with the same issuer, storage, key, mailbox and clock. It also serves as a restart.</summary>
    public Task<TestService> StartSecondInstance(ServiceOptions? other = null) => Start(other ?? options, shared, Issuer);

    public T Get<T>() where T : notnull => Services.GetRequiredService<T>();

    public async Task RunTimers() => Assert.True(await ActivatorUtilities.CreateInstance<TimerFunctions>(Services).RunAll(), Logs.Text);

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref stopped, 1) == 0)
        {
            await host.DisposeAsync();
        }
    }

    public override string Diagnosis() => string.Join('\n', Logs.Errors.TakeLast(3).Select(line => line.Text));

    private static async Task<TestService> Start(ServiceOptions options, Shared shared, string? issuer)
    {
        var port = LoopbackPort.TakeAny();
        var given = new Dictionary<string, string?>(options.Settings);
        given.TryAdd("Sso__RateLimits__Enabled", "false");
        // A busy test machine must not look like an outage.
        given.TryAdd("Sso__Storage__TimeoutMilliseconds", "60000");
        var settings = LocalSettings.Complete(given, issuer ?? port.Origin, shared.ConnectionString);
        var key = await TestRun.Key;
        var host = await LocalHost.Start(port, settings, shared.DataFolder, services =>
        {
            services.AddHttpContextAccessor().AddSingleton<HttpPipelinePolicy>(shared.Storage);
            services.AddLogging(logging => logging.SetMinimumLevel(LogLevel.Debug).AddProvider(shared.Logs));
            if (settings.KeyVault.Uri is null)
            {
                services.AddSingleton<IKeyRing>(key);
            }

            if (shared.Clock is { } clock)
            {
                services.AddSingleton<TimeProvider>(clock).AddSingleton<HttpPipelinePolicy>(new QueueOnTestClock(clock, name =>
                    shared.Instances.LastOrDefault(instance => instance.stopped == 0)?.Get<StorageClients>().Queue(name)));
            }

            if (!options.Timers)
            {
                services.Remove(services.Single(service => service.ImplementationType == typeof(TimerFunctions)));
            }

            options.Services?.Invoke(services);
        });
        var started = new TestService(settings.Issuer, port.Origin, options, shared, host);
        shared.Instances.Enqueue(started);
        return started;
    }

    private sealed record Shared(string ConnectionString, string DataFolder, FakeTimeProvider? Clock)
    {
        public CapturedLogs Logs { get; } = new();
        public StorageRecorder Storage { get; } = new();
        public System.Collections.Concurrent.ConcurrentQueue<TestService> Instances { get; } = new();
    }
}
