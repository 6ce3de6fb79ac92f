using System.Diagnostics;

namespace Qmod.Web;

/// <summary>A blocking call that is made only while someone asks, and once for all who ask meanwhile.</summary>
/// <param name="leastInterval">From the start of one call to that of the next.</param>
internal sealed class SharedCall<T>(Func<T> call, TimeSpan leastInterval = default)
{
    private readonly Lock starting = new();
    private Task<T>? latest;
    private long startedAt;

    /// <summary>How long the call that is under way has taken; zero if there is none.</summary>
    public TimeSpan Waited =>
        latest is { IsCompleted: false } ? Stopwatch.GetElapsedTime(Volatile.Read(ref startedAt)) : TimeSpan.Zero;

    public Task<T> Next()
    {
        lock (starting)
        {
            if (latest is { IsCompleted: false })
                return latest;
            TimeSpan since = Stopwatch.GetElapsedTime(startedAt);
            TimeSpan pause = since < leastInterval ? leastInterval - since : TimeSpan.Zero;
            startedAt = Stopwatch.GetTimestamp() + (long)(pause.TotalSeconds * Stopwatch.Frequency);
            return latest = OwnThread.Run(() =>
            {
                Thread.Sleep(pause);
                return call();
            });
        }
    }
}
