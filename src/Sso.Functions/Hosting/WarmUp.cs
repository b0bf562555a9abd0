using Microsoft.Extensions.DependencyInjection;
using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Hosting;

internal static class WarmUp
{
    /// <summary>
    /// Fetches identity tokens and keys and opens connections while the host is still loading functions.
    /// Nothing waits for it: a request that finds it failed tries for itself.
    /// </summary>
    public static void Start(IServiceProvider services)
    {
        // Resolved here, so that a missing identity stops start-up.
        var keys = services.GetRequiredService<IKeyRing>();
        _ = Task.Run(async () => await keys.Current());
        _ = Task.Run(() => services.GetRequiredService<UserStore>().Find("warm-up"));
    }
}
