namespace Sso.Functions.Identity.Access;

/// <summary>Names one user's request for one app.</summary>
public sealed record RequestKey(string UserId, string ClientId)
{
    public static RequestKey Of(Standing request) => new(request.User.Id, request.App.Id);

    // No id holds a slash.
    public static RequestKey Parse(string text) =>
        text.Split('/') is [var userId, var clientId] ? new(userId, clientId) : throw Refusal.Invalid("That does not name a request.");

    public override string ToString() => $"{UserId}/{ClientId}";
}

/// <summary>Finds and decides the requests that an admin or approver has picked from the queue.</summary>
[Singleton]
public sealed class RequestQueue(AccessDecisions decisions, UserStore users, AppStore apps, TimeProvider time)
{
    private const int MostAtOnce = 200;

    /// <summary>The request as it stands, decided or not. Null if it was never made, or its user or app is gone.</summary>
    public async Task<Standing?> Find(Administrator admin, RequestKey key)
    {
        if (await apps.Find(key.ClientId) is not { } app)
        {
            return null;
        }

        var user = admin.DecidesFor(app) ? await users.Find(key.UserId) : throw Refusal.Forbidden("You are not an approver of that app.");
        return user?.PermissionFor(app.Id)?.RequestedAt is null ? null : Standing.Of(user, app, time.GetUtcNow());
    }

    public async Task<IReadOnlyList<Standing>> StillPending(Administrator admin, IReadOnlyList<RequestKey> keys)
    {
        if (keys.Count > MostAtOnce)
        {
            throw Refusal.Invalid($"Select {MostAtOnce} requests at most.");
        }

        var found = await Task.WhenAll(keys.Select(key => Find(admin, key)));
        return [.. found.OfType<Standing>().Where(request => request.Status == PermissionStatus.Pending && decisions.MayDecide(admin, request))];
    }

    /// <summary>Gives how many it decided. It skips those that someone else got to first, and one refusal does not stop the rest.</summary>
    public async Task<int> DecideAll(Administrator admin, IReadOnlyList<Standing> requests, Func<App, Decision> decisionFor)
    {
        var decided = 0;
        RefusalException? refused = null;
        await Parallel.ForEachAsync(requests, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (request, _) =>
        {
            try
            {
                await decisions.Decide(admin, request.User.Id, request.App.Id, decisionFor(request.App) with { OnlyIfPending = true });
                Interlocked.Increment(ref decided);
            }
            catch (RefusalException refusal)
            {
                if (refusal.Kind is not (RefusalKind.Conflict or RefusalKind.NotFound))
                {
                    refused = refusal;
                }
            }
        });
        return refused is null ? decided : throw refused;
    }
}
