using System.Net;
using System.Net.Sockets;

namespace Sso.Functions.Web;

/// <summary>Finds the caller's IP address. A header counts only where a setting says that the platform writes it.</summary>
[Singleton]
public sealed class ClientAddresses(SsoSettings settings)
{
    public Caller CallerOf(HttpRequest request)
    {
        var network = settings.Network;
        var isFromFrontDoor = network.FrontDoorId is not null
            && string.Equals(request.Header("X-Azure-FDID"), network.FrontDoorId, StringComparison.OrdinalIgnoreCase);
        var address = (isFromFrontDoor ? FromHeader(request, "X-Azure-SocketIP") : null)
            ?? FromHeader(request, network.ClientIpHeader)
            ?? request.HttpContext.Connection.RemoteIpAddress
            ?? IPAddress.None;
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return new Caller(address.ToString(), NetworkOf(address), request.Header("User-Agent")?.Clip(160));
    }

    // A proxy that appends puts its own finding last.
    private static IPAddress? FromHeader(HttpRequest request, string? name) =>
        name is not null && IPEndPoint.TryParse(request.Header(name)?.Split(',')[^1].Trim() ?? "", out var endPoint) ? endPoint.Address : null;

    // One IPv6 subscriber has a whole /64.
    private static string NetworkOf(IPAddress address) =>
        address.AddressFamily == AddressFamily.InterNetworkV6 ? Convert.ToHexString(address.GetAddressBytes(), 0, 8) : address.ToString();
}
