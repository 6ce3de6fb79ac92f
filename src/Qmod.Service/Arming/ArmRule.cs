namespace Qmod.Service;

/// <summary>The arm state as a function of the last choice, the schedule and the clock.</summary>
internal static class ArmRule
{
    /// <param name="scheduled">What the schedule says; null if there is none.</param>
    public static bool IsArmed(ArmChoice? standing, Stretch? scheduled) => standing?.Armed ?? scheduled?.Holds ?? true;

    /// <summary>A choice lapses at the schedule's next change, and when the schedule itself is another.</summary>
    /// <param name="now">Null while the clock is not set.</param>
    /// <returns>Null once it has lapsed.</returns>
    public static ArmChoice? Standing(ArmChoice? choice, string? schedule, Stretch? scheduled, DateTimeOffset? now)
    {
        if (choice is not { Timer: null })
            return choice;
        if (schedule is null)
            return choice.Schedule is null ? choice : choice with { Schedule = null };
        bool isFromWrongClock = choice.Time > now?.AddDays(1);
        return choice.Schedule != schedule || choice.Time < scheduled?.Since || isFromWrongClock ? null : choice;
    }

    /// <summary>What a timer leaves behind when it runs out.</summary>
    public static ArmChoice? AfterTimer(ArmTimer timer, DateTimeOffset endedAt, string? schedule) =>
        timer.YieldsToSchedule ? null : new ArmChoice(Armed: true, endedAt, schedule);

    /// <summary>When a schedule next changes the state, from a moment at which that is as given.</summary>
    public static DateTimeOffset? NextChange(Schedule schedule, TimeZoneInfo zone, DateTimeOffset from, bool armed) =>
        schedule.At(from, zone) switch
        {
            { Until: { } change } overruled when overruled.Holds != armed => schedule.At(change, zone).Until,
            var stretch => stretch.Until,
        };
}
