using Sso.Functions.Endpoints.Access;
using Sso.Functions.Identity.Devices;

namespace Sso.Functions.Endpoints.Devices;

/// <summary>RFC 8628 §3.3. Only a signed-in user may try a code, and only a press of the button grants anything (§5.4).</summary>
[Endpoint(Errors.Page, Callers.OwnOrigin, Limit.Authorize)]
public sealed class DeviceVerification(Visitors visitors, DeviceApprovals approvals, Gate gate, OriginRules origins)
{
    [Function("DeviceVerification")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "device")] HttpRequest request)
    {
        var visitor = await visitors.Require(request);
        var form = await request.ReadParameters();
        return form["user_code"] is not { } typed
            ? Reply.Page(new EnterCodePage())
            : await Reply.Form(
                request,
                async () => await Answer(request, form, visitor, await approvals.Find(visitor, typed, request.Caller())),
                problem => new EnterCodePage { Typed = typed, Problem = problem.Message });
    }

    private async Task<IResult> Answer(HttpRequest request, Parameters form, Visitor visitor, AskingDevice device)
    {
        if (device.Request.UserId is not null)
        {
            return Done(device.Request.GrantId is not null);
        }

        // The gate's pages cancel by a link, which counts unless another site sent the browser here.
        if (form[Destination.CancelParameter] is not null && !origins.IsForeign(request))
        {
            return Done(await approvals.Decline(device, visitor.User));
        }

        var here = new Destination(Url.With("/device", ("user_code", device.UserCode), ("client_id", device.App.Id)), device.App);
        var passage = await gate.Approach(visitor, device.App, device.Request.Scopes, request.Caller());
        if (!passage.Standing.MayHaveTokens)
        {
            return GateReplies.Stop(passage, here, device.Request.Scopes);
        }

        return passage.Step == GateStep.SecondFactor ? GateReplies.AskForStep(passage, here, device.Request.Scopes)
            : !request.IsRead() && form["approve"] is not null ? Done(await approvals.Approve(device, passage, request.Caller()))
            : Reply.Page(new ApproveDevicePage { Device = device, Visitor = passage.Visitor, Here = here });

        IResult Done(bool isApproved) => Reply.Page(new DeviceDonePage { App = device.App, IsApproved = isApproved });
    }
}
