namespace Qmod.Tests;

/// <summary>A clock whose wall time and monotonic time are set apart, as they are on a board with no clock battery.</summary>
internal sealed class SteppedClock : TimeProvider
{
    public DateTimeOffset Wall { get; set; } = new(2030, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public TimeSpan Uptime { get; private set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public void Pass(TimeSpan time) => (Wall, Uptime) = (Wall + time, Uptime + time);

    public override DateTimeOffset GetUtcNow() => Wall;

    public override long GetTimestamp() => Uptime.Ticks;
}
