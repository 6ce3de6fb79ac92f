using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>All that an output's cause depends on, but the time.</summary>
internal readonly record struct Surroundings(Condition Condition, bool HasFrames, Func<string, Sensor?> FindSensor);

/// <summary>Whether one output has a cause to be on. Its times are the <see cref="OutputBank"/>'s affair.</summary>
/// <param name="before">The same output's, before a reload.</param>
internal sealed class OutputCause(OutputSettings output, OutputRule rule, OutputCause? before)
{
    /// <summary>The movers that it has answered, each with its entries into the output's zones by then.</summary>
    private readonly Dictionary<long, int> answered = before?.answered ?? [];
    private IReadOnlyList<Mover>? movers;
    private bool isAnyAdmitted;

    public OutputSettings Output => output;

    public OutputRule Rule => rule;

    public bool IsPresent { get; private set; } = before?.IsPresent ?? false;

    /// <param name="isRenewed">There is a new cause, even if an older one still stands.</param>
    /// <returns>Whether the output is to be told.</returns>
    public bool Update(in Surroundings now, WallClock wall, out bool isRenewed)
    {
        bool hasNewcomer = output.Role == OutputRole.Detection && Admit(now.Condition.Movers);
        bool isCaused = output.Role switch
        {
            OutputRole.Detection => isAnyAdmitted,
            OutputRole.Heartbeat => now.HasFrames,
            _ => now.Condition.Faults.Count > 0,
        };

        // A line that cannot be read leaves the camera to decide alone, as a silent alarm would be worse.
        bool agrees = rule.ConfirmedBy is not { } name || now.FindSensor(name) is { IsActive: true } or { Problem: not null };

        // Once the sensor has agreed, the cause stands for as long as the motion does.
        bool wasPresent = IsPresent;
        IsPresent = isCaused && rule.Filter.IsInHours(wall) && (agrees || wasPresent);
        isRenewed = IsPresent && hasNewcomer && agrees;
        return isRenewed || IsPresent != wasPresent;
    }

    /// <returns>Whether one of them is new to this output, or has come into its zones again.</returns>
    private bool Admit(IReadOnlyList<Mover> present)
    {
        if (ReferenceEquals(present, movers))
            return false;
        (movers, isAnyAdmitted) = (present, false);
        foreach (long gone in answered.Keys.Except(present.Select(mover => mover.Id)).ToArray())
            answered.Remove(gone);
        bool hasNewcomer = false;
        foreach (Mover mover in present.Where(mover => rule.Filter.Admits(mover.Traits)))
        {
            int entries = mover.Entries.Count(zone => rule.Filter.Zones?.Contains(zone) == true);
            hasNewcomer |= !answered.TryGetValue(mover.Id, out int known) || entries > known;
            (answered[mover.Id], isAnyAdmitted) = (entries, true);
        }

        return hasNewcomer;
    }
}
