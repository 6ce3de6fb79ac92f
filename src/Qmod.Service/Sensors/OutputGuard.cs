using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>Bars the outputs that are outside their hours, or whose sensor does not agree. Safe from any thread.</summary>
internal sealed class OutputGuard(OutputBank outputs, WallClock wall, Func<string, Sensor?> findSensor)
{
    private readonly Lock gate = new();
    private (OutputRule Rule, ScheduleWatch? Hours, OutputBar? Bar)[] guarded = [];

    /// <summary>Call it before the outputs are configured, so that a new one is barred from its start.</summary>
    /// <param name="lines">Of all the outputs to come. Any other keeps its rule, lest it switch just before it goes.</param>
    public void Use(IReadOnlyList<OutputRule> rules, IReadOnlyList<LineAddress> lines)
    {
        lock (gate)
        {
            guarded =
            [
                .. rules.Select(rule => (rule, rule.Hours is null ? null : new ScheduleWatch(rule.Hours), (OutputBar?)null)),
                .. guarded.Where(old => !lines.Contains(old.Rule.Line)),
            ];
            Look();
            Publish();
        }
    }

    public void Update()
    {
        lock (gate)
        {
            if (Look())
                Publish();
        }
    }

    /// <returns>Whether anything has changed.</returns>
    private bool Look()
    {
        bool hasChanged = false;
        foreach (ref (OutputRule Rule, ScheduleWatch? Hours, OutputBar? Bar) each in guarded.AsSpan())
        {
            // A line that cannot be read leaves the camera to decide alone, as a silent alarm would be worse.
            bool agrees =
                each.Rule.ConfirmedBy is not { } name || findSensor(name) is { IsActive: true } or { Problem: not null };
            OutputBar? bar = each.Hours?.Holds(wall.Now) == false ? OutputBar.OutOfHours : agrees ? null : OutputBar.Unconfirmed;
            (hasChanged, each.Bar) = (hasChanged || bar != each.Bar, bar);
        }

        return hasChanged;
    }

    private void Publish() =>
        outputs.Bar(guarded.Where(each => each.Bar is not null).ToDictionary(each => each.Rule.Line, each => each.Bar!.Value));
}
