namespace Qmod.Service;

/// <summary>Says whether a schedule holds now, and works that out again only when it may have changed.</summary>
internal sealed class ScheduleWatch(Schedule schedule)
{
    private DateTimeOffset from, until;
    private bool isInside;

    public Schedule Schedule => schedule;

    /// <summary>As of the last time that it was asked.</summary>
    public DateTimeOffset? NextChange { get; private set; }

    /// <param name="now">Null while the clock is not set. Every schedule holds then, so that nothing is missed.</param>
    public bool Holds(DateTimeOffset? now)
    {
        if (now is not { } moment)
        {
            (NextChange, until) = (null, default);
            return true;
        }

        if (moment < from || moment >= until)
        {
            (isInside, NextChange) = (schedule.Contains(moment), schedule.NextChange(moment));
            (from, until) = (moment, NextChange ?? moment.AddDays(1));
        }

        return isInside;
    }
}
