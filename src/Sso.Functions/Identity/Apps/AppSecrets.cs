using System.Collections.Concurrent;

namespace Sso.Functions.Identity.Apps;

[Singleton]
public sealed class AppSecrets(PasswordHasher hasher)
{
    // An imported hash is slow by design, so the secret that last matched it is remembered by a fast one.
    private readonly ConcurrentDictionary<string, string> matched = new();

    public async ValueTask<bool> Verify(App app, string secret)
    {
        if (app.SecretHash is not ['$', ..] imported)
        {
            return Secrets.Matches(secret, app.SecretHash);
        }

        if (matched.TryGetValue(imported, out var known))
        {
            return Secrets.Matches(secret, known);
        }

        if (!await hasher.Verify(secret, imported))
        {
            return false;
        }

        matched[imported] = Secrets.Hash(secret);
        return true;
    }
}
