namespace Qmod.Tests;

/// <summary>A clock whose wall time and monotonic time are set apart, as they are on a board with no clock battery.</summary>
/// <remarks>Its timers run on the thread that lets the time pass, each at its own moment.</remarks>
internal sealed class SteppedClock : TimeProvider
{
    private readonly Lock gate = new();
    private readonly List<Timer> timers = [];
    private DateTimeOffset wallAtBoot = new(2030, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public DateTimeOffset Wall
    {
        get => wallAtBoot + Uptime;
        set => wallAtBoot = value - Uptime;
    }

    public TimeSpan Uptime { get; private set; }

    public TimeZoneInfo Zone { get; set; } = TimeZoneInfo.Utc;

    public override TimeZoneInfo LocalTimeZone => Zone;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public void Pass(TimeSpan time)
    {
        TimeSpan end = Uptime + time;
        while (AdvanceTowards(end) is { } due)
            due.Run();
    }

    public override DateTimeOffset GetUtcNow() => Wall;

    public override long GetTimestamp() => Uptime.Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        Timer timer = new(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    private Timer? AdvanceTowards(TimeSpan end)
    {
        lock (gate)
        {
            Timer? next = timers.Where(timer => timer.Due <= end).MinBy(timer => timer.Due);
            Uptime = next?.Due ?? end;
            next?.Change(next.Period, next.Period);
            return next;
        }
    }

    private sealed class Timer(SteppedClock clock, Action run) : ITimer
    {
        public Action Run { get; } = run;

        public TimeSpan Due { get; private set; }

        public TimeSpan Period { get; private set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            lock (clock.gate)
            {
                clock.timers.Remove(this);
                (Due, Period) = (clock.Uptime + dueTime, period);
                if (dueTime != Timeout.InfiniteTimeSpan)
                    clock.timers.Add(this);
                return true;
            }
        }

        public void Dispose() => Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
