using Sso.Functions.Identity.Devices;

namespace Sso.Functions.Endpoints.OAuth;

/// <summary>RFC 8628 §3.4.</summary>
[Singleton]
public sealed class DeviceGrant(DeviceCodes devices, Gate gate, TokenIssuer issuer, RequestLimits limits)
{
    public async Task<IssuedTokens> Run(HttpRequest request, Parameters form, App app)
    {
        var asked = await devices.Require(form.Required("device_code"), app);
        // Each device by itself, or three polling from one office would use up its address's limit.
        limits.CountProven(request, Limit.TokenPerUser, asked.DeviceCodeHash);
        var (grant, user) = await devices.Poll(asked);
        if (gate.Recheck(grant, user, app) is not { MayHaveTokens: true } standing)
        {
            throw OAuthError.AccessDenied("The user has signed out or lost access since approving.");
        }

        var tokens = await issuer.Issue(grant, standing, grant.Scopes);
        return tokens with { RefreshToken = await devices.Spend(grant, app) };
    }
}
