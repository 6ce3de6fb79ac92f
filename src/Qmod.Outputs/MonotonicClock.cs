using System.Diagnostics;

namespace Qmod.Outputs;

internal static class MonotonicClock
{
    public static TimeSpan Now => Stopwatch.GetElapsedTime(0);

    /// <summary>Milliseconds to wait for <paramref name="moment"/>, rounded up so that the wait does not end early.</summary>
    public static int Until(TimeSpan moment) => (int)Math.Clamp(Math.Ceiling((moment - Now).TotalMilliseconds), 0, int.MaxValue);
}
