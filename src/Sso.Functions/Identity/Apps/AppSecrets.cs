using System.Collections.Concurrent;

namespace Sso.Functions.Identity.Apps;

[Singleton]
public sealed class AppSecrets(PasswordHasher hasher)
{
    // An imported hash is slow by design, so the secret that last matched it is remembered by a fast one.
    private readonly ConcurrentDictionary<string, string> matched = new();

    // One line for all apps, so that wrong secrets cannot crowd people's passwords out of the hasher.
    private readonly Turns turns = new(longestWait: TimeSpan.FromSeconds(8));

    /// <param name="beforeSlowCheck">May refuse it.</param>
    public async ValueTask<bool> Verify(App app, string secret, Action beforeSlowCheck)
    {
        if (app.SecretHash is not ['$', ..] imported)
        {
            return Secrets.Matches(secret, app.SecretHash);
        }

        return Recall() ?? await turns.Take("", async () => Recall() ?? await CheckSlowly());

        bool? Recall() => matched.TryGetValue(imported, out var known) ? Secrets.Matches(secret, known) : null;

        async Task<bool> CheckSlowly()
        {
            beforeSlowCheck();
            if (!await hasher.Verify(secret, imported))
            {
                return false;
            }

            matched[imported] = Secrets.Hash(secret);
            return true;
        }
    }
}
