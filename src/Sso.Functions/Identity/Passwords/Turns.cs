namespace Sso.Functions.Identity.Passwords;

/// <summary>Runs the work of one key one at a time, in order of arrival. It remembers only keys that have work.</summary>
internal sealed class Turns(TimeSpan longestWait)
{
    private readonly Dictionary<string, Task> lastInLine = [];

    public async Task<T> Take<T>(string key, Func<Task<T>> work)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task earlier;
        lock (lastInLine)
        {
            earlier = lastInLine.GetValueOrDefault(key, Task.CompletedTask);
            // Someone who gives up must not let the next in line overtake whoever is still working.
            var line = lastInLine[key] = Task.WhenAll(earlier, done.Task);
            line.ContinueWith(_ => Forget(key, line), TaskScheduler.Default);
        }

        try
        {
            await earlier.WaitAsync(longestWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return earlier.IsCompleted ? await work() : throw new UnavailableException("password check");
        }
        finally
        {
            done.SetResult();
        }
    }

    private void Forget(string key, Task line)
    {
        lock (lastInLine)
        {
            if (lastInLine.GetValueOrDefault(key) == line)
            {
                lastInLine.Remove(key);
            }
        }
    }
}
