using System.Net.Sockets;
using Sso.Local.Azurite;
using Sso.Local.Machine;
using Sso.StandIns.Storage;

namespace Sso.Benchmark.Contenders;

/// <summary>A server in a process of its own, on an Azurite of its own, with its users signed in.</summary>
internal abstract class Contender(string name) : IAsyncDisposable
{
    private readonly Stack<Func<ValueTask>> cleanUps = [];
    private AzuriteServer azurite = null!;

    public string Name { get; } = name;
    public Uri Address { get; protected set; } = null!;
    public Process Process { get; protected set; } = null!;
    public abstract (string Authorize, string Token, string UserInfo) Paths { get; }
    public string ClientId { get; protected set; } = "";
    public string ClientSecret { get; protected set; } = "";
    public List<Visitor> Visitors { get; } = [];

    /// <summary>Null unless it was asked for, since relaying costs processor time.</summary>
    public StorageRelay? Relay { get; private set; }
    public string DirectConnectionString => azurite.ConnectionString();

    public async Task Start(bool withRelay = false)
    {
        azurite = Own(await AzuriteServer.Start(folder: null));
        Relay = withRelay ? Own(await StorageRelay.Start(DirectConnectionString)) : null;
        await Launch(Relay?.ConnectionString ?? DirectConnectionString);
        foreach (var visitor in Enumerable.Range(1, Load.Users).Select(number => new Visitor(this, $"user{number}")))
        {
            await SignUp(visitor);
            await visitor.SignOn();
            Visitors.Add(visitor);
        }
    }

    /// <summary>The processor times are the server's, Azurite's and the benchmark's own.</summary>
    public Func<TimeSpan, Task<Measurement>> Doing(Func<Visitor, Task> work) => duration => Load.Run(
        Visitors.Select(visitor => (Func<Task>)(() => work(visitor))), duration, Process, Process.GetProcessById(azurite.ProcessId), Process.GetCurrentProcess());

    public async ValueTask DisposeAsync()
    {
        while (cleanUps.TryPop(out var cleanUp))
        {
            await cleanUp();
        }
    }

    protected abstract Task Launch(string connectionString);

    protected virtual Task SignUp(Visitor visitor) => Task.CompletedTask;

    protected T Own<T>(T part) where T : IAsyncDisposable
    {
        cleanUps.Push(part.DisposeAsync);
        return part;
    }

    protected void AtEnd(Action cleanUp) => cleanUps.Push(() => new ValueTask(Task.Run(cleanUp)));

    protected int ChoosePort()
    {
        using var free = LoopbackPort.TakeAny();
        Address = new Uri($"http://127.0.0.1:{free.Number}");
        return free.Number;
    }

    /// <summary>Starts the server's process, and waits until it listens.</summary>
    protected async Task Run(string program, string folder, string[] arguments, IReadOnlyDictionary<string, string> environment)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true };
        environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        var process = Process = Process.Start(start)!;
        var said = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        AtEnd(() =>
        {
            process.Kill();
            process.WaitForExit();
        });
        while (!process.HasExited)
        {
            try
            {
                new TcpClient(Address.Host, Address.Port).Dispose();
                return;
            }
            catch (SocketException)
            {
                await Task.Delay(100);
            }
        }

        throw new InvalidOperationException($"{Name} did not start.\n{string.Concat(await said)}");
    }
}
