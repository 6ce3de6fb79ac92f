using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>One input's line, and what it has shown lately.</summary>
internal sealed class Sensor(SensorSettings settings, TimeProvider clock) : IDisposable
{
    private readonly Lock gate = new();
    private IDisposable? input;
    private bool? level;
    private TimeSpan? releasedAt;

    /// <summary>Any but its line's may change.</summary>
    public SensorSettings Settings { get; set; } = settings;

    public string? Problem { get; private set; }

    /// <summary>Now, or within its hold time.</summary>
    public bool IsActive
    {
        get
        {
            lock (gate)
                return Problem is null && (level == true || clock.Now() - releasedAt < Settings.Hold);
        }
    }

    /// <param name="changed">Told whether it has just become active. A door that is open from the start has not.</param>
    public void Open(ServiceOptions options, Action<Sensor, bool> changed)
    {
        void Follow(bool active)
        {
            bool? before;
            lock (gate)
                (before, level, releasedAt) = (level, active, level == true ? clock.Now() : releasedAt);
            changed(this, active && before == false);
        }

        void Report(string? problem)
        {
            Problem = problem;
            changed(this, false);
        }

        input = options.OpenInput(Settings.Input, Follow, Report, clock);
    }

    public void Dispose() => input?.Dispose();
}
