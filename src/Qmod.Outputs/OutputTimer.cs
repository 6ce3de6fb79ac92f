namespace Qmod.Outputs;

/// <summary>Decides when one output is on, from its cause and its times. It reads no clock and is not thread-safe.</summary>
internal sealed class OutputTimer(OutputSettings settings)
{
    private static readonly TimeSpan Never = TimeSpan.MaxValue;

    private bool on, caused;

    // A new cause has not been answered yet. It outlives the cause, so the briefest cause still switches the output.
    private bool owed;
    private TimeSpan onSince, causeEnded, readyAt, testUntil;

    public OutputSettings Settings { get; set; } = settings;

    private bool Pulses => Settings.Pulse > TimeSpan.Zero;

    private bool Wanted => Settings.Role == OutputRole.Heartbeat ? caused : owed;

    private TimeSpan OffAt
    {
        get
        {
            TimeSpan natural = Pulses ? onSince + Settings.Pulse : caused ? Never : causeEnded + Settings.Hold;
            return Settings.MaximumOn > TimeSpan.Zero ? Earlier(natural, onSince + Settings.MaximumOn) : natural;
        }
    }

    /// <param name="renewed">There is a new cause, even if an older one still stands.</param>
    public void SetCause(bool present, bool renewed, TimeSpan now)
    {
        bool cooling = now < readyAt;
        if (present && (renewed || !caused) && !on)
            owed = !(Pulses && cooling);
        if (!present && caused)
            (causeEnded, owed) = (now, owed && !cooling);
        caused = present;
    }

    /// <summary>Off at once, without the hold time.</summary>
    public void Cut(TimeSpan now)
    {
        if (on)
            SwitchOff(now);
        (owed, testUntil) = (false, TimeSpan.Zero);
    }

    public void Test(TimeSpan duration, TimeSpan now) =>
        testUntil = now + (Settings.MaximumOn > TimeSpan.Zero ? Earlier(duration, Settings.MaximumOn) : duration);

    /// <summary>Makes at most one change, and says whether the output is on.</summary>
    public bool Advance(TimeSpan now)
    {
        if (on && now >= OffAt)
            SwitchOff(now);
        else if (!on && Wanted && now >= readyAt)
            (on, owed, onSince) = (true, false, now);
        return on || now < testUntil;
    }

    /// <summary>When <see cref="Advance"/> next has something to do.</summary>
    public TimeSpan NextChange(TimeSpan now) =>
        Earlier(on ? OffAt : Wanted ? readyAt : Never, now < testUntil ? testUntil : Never);

    private void SwitchOff(TimeSpan now) => (on, readyAt) = (false, now + Settings.Cooldown);

    private static TimeSpan Earlier(TimeSpan first, TimeSpan second) => first < second ? first : second;
}
