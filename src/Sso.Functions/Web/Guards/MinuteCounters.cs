namespace Sso.Functions.Web;

/// <summary>
/// Fixed one-minute windows in bounded memory. System.Threading.RateLimiting tells neither when a window resets, which
/// the headers need, nor how many keys it holds.
/// </summary>
public sealed class MinuteCounters(int capacity = 50_000)
{
    private const int OverflowKeys = 1024;

    private readonly Dictionary<(Limit, string), (int Count, DateTimeOffset ResetAt)> windows = [];
    private DateTimeOffset nextCleaning;

    public int Keys => windows.Count;

    public (int Count, DateTimeOffset ResetAt) Add(Limit limit, string key, DateTimeOffset now)
    {
        lock (windows)
        {
            if (now >= nextCleaning)
            {
                nextCleaning = now.AddSeconds(10);
                foreach (var ended in windows.Where(window => window.Value.ResetAt <= now))
                {
                    windows.Remove(ended.Key);
                }
            }

            // When full, newcomers share counters: a flood of keys can neither grow this nor erase anyone's count.
            if (windows.Count >= capacity && !windows.ContainsKey((limit, key)))
            {
                key = $" {(uint)key.GetHashCode(StringComparison.Ordinal) % OverflowKeys}";
            }

            var (count, resetAt) = windows.GetValueOrDefault((limit, key));
            return windows[(limit, key)] = now < resetAt ? (count + 1, resetAt) : (1, DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds() + 60));
        }
    }
}
