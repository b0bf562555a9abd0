namespace Sso.Functions.Identity.Devices;

/// <summary>The device's side of RFC 8628: it asks, polls, and spends its code.</summary>
[Singleton]
public sealed class DeviceCodes(StorageClients storage, GrantStore grants, RefreshTokens refreshTokens, SsoSettings settings, TimeProvider time)
{
    public const int IntervalSeconds = 5;
    internal const string TableName = "devices";

    // A poll that was slow to arrive makes the next one look early.
    private static readonly TimeSpan Leeway = TimeSpan.FromSeconds(1);

    private readonly Table<DeviceRequest> table = new(storage, TableName, StoredJson.Default.DeviceRequest);

    public async Task<string> Issue(App app, IReadOnlyList<string> scopes, Caller caller)
    {
        while (true)
        {
            var deviceCode = Secrets.New();
            var request = new DeviceRequest
            {
                DeviceCodeHash = Secrets.Hash(deviceCode),
                ClientId = app.Id,
                Scopes = [.. scopes],
                Ip = caller.Ip,
                ExpiresAt = time.GetUtcNow() + settings.Lifetimes.DeviceCode,
                IntervalSeconds = IntervalSeconds,
            };
            // User codes are short enough to collide.
            if (await table.TrySave(KeyOf(UserCodes.Of(deviceCode)), request))
            {
                return deviceCode;
            }
        }
    }

    public async Task<DeviceRequest> Require(string deviceCode, App app) =>
        await FindByUserCode(UserCodes.Of(deviceCode)) is { } request && Secrets.Matches(deviceCode, request.DeviceCodeHash) && request.ClientId == app.Id
            ? request
            : throw OAuthError.InvalidGrant("The device code is unknown, or was issued to another app.");

    /// <summary>The grant that the user approved, or the error of §3.5 that says why there is none.</summary>
    public async Task<(Grant Grant, User? User)> Poll(DeviceRequest request)
    {
        if (HasExpired(request))
        {
            throw Expired();
        }

        if (request.UserId is null)
        {
            throw await Change(request, NotePoll)
                ? OAuthError.Of("slow_down", $"Wait {IntervalSeconds} seconds longer between polls.")
                : OAuthError.Of("authorization_pending", "The user has not answered yet.");
        }

        var (grant, user) = await grants.FindWithUser(request.UserId, request.GrantId ?? throw OAuthError.AccessDenied("The user declined."));
        return grant is { IsExchanged: false } ? (grant, user) : throw Spent();
    }

    /// <summary>Unlike an authorization code's, a second use ends nothing: overlapping polls are ordinary.</summary>
    /// <returns>The first refresh token, if the app takes them.</returns>
    public Task<string?> Spend(Grant grant, App app) => grants.Change(grant, latest => latest.IsExchanged ? throw Spent() : refreshTokens.Begin(latest, app));

    internal Task<DeviceRequest?> FindByUserCode(string userCode) => table.Find(KeyOf(userCode));

    internal bool HasExpired(DeviceRequest request) => request.ExpiresAt <= time.GetUtcNow();

    internal Task<T> Change<T>(DeviceRequest request, Func<DeviceRequest, T> change) => table.Change(request.Row!.Key, () => throw Expired(), change, request);

    private static RowKey KeyOf(string userCode) => RowKey.Alone(Secrets.Hash(userCode));

    private static RefusalException Expired() => OAuthError.Of("expired_token", "The device code has expired. Start again.");

    private static RefusalException Spent() => OAuthError.InvalidGrant("The device code was already used.");

    /// <returns>Whether it came too soon.</returns>
    private bool NotePoll(DeviceRequest request)
    {
        var now = time.GetUtcNow();
        var isEarly = now - request.PolledAt + Leeway < TimeSpan.FromSeconds(request.IntervalSeconds);
        (request.PolledAt, request.IntervalSeconds) = (now, request.IntervalSeconds + (isEarly ? IntervalSeconds : 0));
        return isEarly;
    }
}
