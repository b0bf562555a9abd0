using System.Reflection;
using Sso.Functions.Platform.Keys;

namespace Sso.Functions.Endpoints.Site;

[Endpoint(Errors.OAuth, Callers.Anyone, Limit.Health)]
public sealed class Health(UserStore users, IKeyRing keys, TimeProvider time)
{
    private static readonly string Version = typeof(Health).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    // Anyone may ask, and the vault's quota is needed for tokens.
    private readonly ShortCache<byte[]> signatures = new(time);

    [Function("Health")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "healthz")] HttpRequest request)
    {
        if (request.ReadQuery()["deep"] is "1" or "true")
        {
            await Task.WhenAll(users.Find("health-check"), signatures.Get("", async () => await keys.Sign((await keys.Current()).SigningKeyId, new byte[32])));
        }

        return Reply.Json(new JsonObject { ["status"] = "ok", ["version"] = Version, ["timestamp"] = time.GetUtcNow().UtcDateTime });
    }
}
