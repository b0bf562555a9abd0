using System.Globalization;
using System.Threading.Channels;
using System.Web;
using Azure.Core;
using Azure.Core.Pipeline;

namespace Sso.Local.Functions;

/// <summary>Rings when a message that this process queued becomes visible, so that delivery is prompt though polling is rare.</summary>
internal sealed class QueueBell(TimeProvider time) : HttpPipelineSynchronousPolicy
{
    private static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(50);

    private readonly Channel<bool> rings =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public override void OnReceivedResponse(HttpMessage message)
    {
        var request = message.Request;
        if ((request.Method == RequestMethod.Post || request.Method == RequestMethod.Put)
            && request.Uri.Path.Contains("/messages", StringComparison.Ordinal))
        {
            var seconds =
                int.Parse(HttpUtility.ParseQueryString(request.Uri.Query)["visibilitytimeout"] ?? "0", CultureInfo.InvariantCulture);
            _ = Ring(seconds == 0 ? TimeSpan.Zero : TimeSpan.FromSeconds(seconds) + Margin);
        }
    }

    /// <summary>Returns at the next ring, or after <paramref name="longest"/>.</summary>
    public async Task Wait(TimeSpan longest, CancellationToken stopping)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(longest);
        await ((Task)rings.Reader.ReadAsync(patience.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task Ring(TimeSpan delay)
    {
        await Task.Delay(delay, time);
        rings.Writer.TryWrite(true);
    }
}
