namespace Qmod.Outputs;

public static class Uptime
{
    /// <summary>The monotonic time. The system's is that of V4L2 and systemd.</summary>
    public static TimeSpan Now(this TimeProvider clock) => clock.GetElapsedTime(0);
}
