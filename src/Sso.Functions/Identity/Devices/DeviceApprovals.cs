namespace Sso.Functions.Identity.Devices;

public sealed record AskingDevice(string UserCode, DeviceRequest Request, App App);

/// <summary>The user's side of RFC 8628: they enter the code, then approve or decline.</summary>
[Singleton]
public sealed class DeviceApprovals(DeviceCodes devices, AppStore apps, Counters counters, Gate gate, GrantStore grants, AuditLog audit)
{
    private const int MostGuessesPerUser = 10, MostGuessesPerNetwork = 100;
    private const string TooMany = "Too many wrong codes. Try again in 15 minutes.";
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(15);

    /// <summary>A request that waits for an answer, or that this user has answered.</summary>
    public async Task<AskingDevice> Find(Visitor visitor, string typed, Caller caller)
    {
        var userCode = UserCodes.TryNormalize(typed) ?? throw Refusal.Invalid("Enter the 8 letters that the device shows.", UserCodes.Wrong);
        // §5.1: counted first and forgiven if right. Accounts may be free to make, so the network counts too.
        var forgiveUser = await counters.Count($"user code\nuser {visitor.User.Id}", MostGuessesPerUser, Window, TooMany);
        var forgiveNetwork = await counters.Count($"user code\nnetwork {caller.Network}", MostGuessesPerNetwork, Window, TooMany);
        if (await devices.FindByUserCode(userCode) is not { } request || devices.HasExpired(request) || (request.UserId ?? visitor.User.Id) != visitor.User.Id
            || await apps.FindActive(request.ClientId) is not { } app)
        {
            await audit.RecordFailure(visitor.User.VerifiedEmail() ?? visitor.User.Id, visitor.User.Id, caller, "wrong device code");
            throw Unknown();
        }

        await Task.WhenAll(forgiveUser(), forgiveNetwork());
        return new AskingDevice(userCode, request, app);
    }

    /// <summary>For a user whom the gate lets through. The page that asked them is also their consent.</summary>
    /// <returns>Whether the request now stands approved; an earlier answer of theirs holds.</returns>
    public async Task<bool> Approve(AskingDevice device, Passage passage, Caller caller)
    {
        var (scopes, user) = (Scopes.Allowed(device.App, device.Request.Scopes), passage.Standing.User);
        if (passage.Step == GateStep.Consent)
        {
            await gate.Consent(passage.Visitor, device.App, scopes);
        }

        // The grant is stored first. If the answer then is not, nothing leads to it.
        var grant = grants.NewFor(passage, scopes);
        grant.ExpiresAt = device.Request.ExpiresAt;
        await Task.WhenAll(grants.Add(grant), gate.Enter(passage));
        var answer = await Answer(device, user, grant.Id);
        if (answer == grant.Id)
        {
            await audit.Record(AuditAction.DeviceApproved, user, caller, device.App.Id, $"asked from {device.Request.Ip}");
        }

        return answer is not null;
    }

    /// <inheritdoc cref="Approve" path="/returns"/>
    public async Task<bool> Decline(AskingDevice device, User user) => await Answer(device, user, grantId: null) is not null;

    private static RefusalException Unknown() =>
        Refusal.Invalid("That code is not right, has expired or was already used. Check it, or start again on the device.", UserCodes.Wrong);

    private Task<string?> Answer(AskingDevice device, User user, string? grantId) => devices.Change(device.Request, request =>
    {
        if (request.UserId is null)
        {
            (request.UserId, request.GrantId) = (user.Id, grantId);
        }

        return request.UserId == user.Id ? request.GrantId : throw Unknown();
    });
}
