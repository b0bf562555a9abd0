using Sso.Local.Machine;

namespace Sso.Tests.Support;

/// <summary>Ports for programs that must be told theirs. They lie below those that the system hands out, so no other test takes one meanwhile.</summary>
internal static class FreePort
{
    private static int last = Random.Shared.Next(20_000, 30_000);

    public static int Next()
    {
        using var port = LoopbackPort.TryTake(Interlocked.Increment(ref last));
        return port?.Number ?? Next();
    }
}
