namespace Qmod.Service;

public enum DayMark
{
    Midnight,
    Sunrise,
    Sunset,
}

public readonly record struct TimeOfDay(DayMark Mark, TimeSpan Offset)
{
    /// <summary>With the sun at its times of the equinox.</summary>
    public TimeSpan Nominal => Offset + TimeSpan.FromHours(Mark switch { DayMark.Sunrise => 6, DayMark.Sunset => 18, _ => 0 });
}

/// <param name="Days">Those on which it starts, as a bit for each <see cref="DayOfWeek"/>.</param>
/// <param name="NamedEnd">How many days later it ends, if it names its last day.</param>
public readonly record struct Period(int Days, TimeOfDay From, TimeOfDay To, int? NamedEnd = null)
{
    /// <summary>"sunset to 17:30" is meant for the winter, and not as a day and a night in the summer.</summary>
    private static readonly TimeSpan SeasonalSwing = TimeSpan.FromHours(4);

    public bool FollowsSun => From.Mark != DayMark.Midnight || To.Mark != DayMark.Midnight;

    /// <summary>From the day on which it starts to the one on which it ends.</summary>
    public int DaysLater => NamedEnd switch
    {
        null => EndComesFirst ? 1 : 0,
        0 => EndComesFirst ? 7 : 0,
        { } days => days,
    };

    private bool EndComesFirst => From.Nominal - To.Nominal >= (From.Mark == To.Mark ? TimeSpan.Zero : SeasonalSwing);
}
