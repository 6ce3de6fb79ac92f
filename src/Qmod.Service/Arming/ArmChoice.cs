namespace Qmod.Service;

/// <summary>What a command, MQTT, the switch or <c>at_start</c> chose last.</summary>
/// <param name="Schedule">The <see cref="Service.Schedule.Fingerprint"/> of the schedule that it overrules, if any.</param>
internal sealed record ArmChoice(bool Armed, DateTimeOffset Time, string? Schedule = null, ArmTimer? Timer = null);

/// <summary>Ends a spell of being disarmed, this long after its choice.</summary>
/// <param name="YieldsToSchedule">A schedule then decides at once, and not only from its next change.</param>
public sealed record ArmTimer(double Seconds, bool YieldsToSchedule)
{
    public const double LongestSeconds = 366 * 86400;
}
