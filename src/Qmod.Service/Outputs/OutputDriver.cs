using Qmod.Outputs;
using Qmod.Outputs.Hardware;

namespace Qmod.Service;

/// <summary>
/// The one place that drives the outputs. Each follows the <see cref="Condition"/> by its role and its rule. Safe from any
/// thread, and only a change of settings waits for hardware.
/// </summary>
internal sealed class OutputDriver : IDisposable
{
    private readonly Lock gate = new();
    private readonly HardwareLines hardware = new();
    private readonly OutputBank bank;
    private readonly WallClock wall;
    private readonly Action faultsChanged;
    private OutputCause[] causes = [];
    private Surroundings surroundings = new(Condition.Initial, HasFrames: false, _ => null);
    private volatile bool isChanging;

    public OutputDriver(ServiceOptions options, WallClock wall, Action faultsChanged)
    {
        (this.wall, this.faultsChanged) = (wall, faultsChanged);
        bank = new OutputBank(options.CreateLine ?? hardware.Create, (_, _) => ReportFaults(), options.Clock);
    }

    public IReadOnlyList<OutputStatus> Statuses => [.. bank.States.Select(each => OutputStatus.Of(each.Settings, each.State.On))];

    public IEnumerable<Fault> Faults =>
        from each in bank.States
        where each.State.Problem is not null
        let output = each.Settings
        select new Fault(FaultKind.Gpio, Fault.SourceForOutput(output.Name), $"{output.Line}: {each.State.Problem}");

    /// <summary>Completes once everything so far has reached the hardware.</summary>
    public Task Served => bank.Served;

    public void Configure(IReadOnlyList<OutputSettings> outputs, IReadOnlyList<OutputRule> rules)
    {
        isChanging = true;
        bank.Configure(outputs);
        lock (gate)
        {
            causes = [.. outputs.Select(output => new OutputCause(
                output,
                rules.FirstOrDefault(rule => rule.Line == output.Line) ?? new OutputRule(output.Line, VisitFilter.Everything),
                Array.Find(causes, old => old.Output.IsSameOutput(output))))];
            Drive();
        }

        isChanging = false;
        ReportFaults();
    }

    /// <summary>Disarming, and the loss of the camera, switch off without the hold time.</summary>
    public void Follow(Condition condition)
    {
        lock (gate)
        {
            Condition before = surroundings.Condition;
            surroundings = surroundings with { Condition = condition };
            Drive();
            bool isBlinded = condition.IsCameraLost && !before.IsCameraLost && condition.Movers.Count == 0;
            if (isBlinded || (before.Armed && !condition.Armed))
                Cut(role => role == OutputRole.Detection);
        }
    }

    /// <summary>Call often, for the hours, and whenever a sensor changes.</summary>
    /// <param name="hasFrames">Whether frames are being watched; null for as before.</param>
    public void Update(Func<string, Sensor?> findSensor, bool? hasFrames = null)
    {
        lock (gate)
        {
            surroundings = surroundings with { FindSensor = findSensor, HasFrames = hasFrames ?? surroundings.HasFrames };
            Drive();
        }
    }

    /// <summary>Each comes back at its next cause.</summary>
    public void SwitchAllOff()
    {
        lock (gate)
            Cut(_ => true);
    }

    /// <returns>False if no output has that name.</returns>
    public bool Test(string name, TimeSpan duration) => bank.Test(name, duration);

    public void WaitUntilServed(TimeSpan patience) => bank.WaitUntilServed(patience);

    /// <summary>When the first output that answers motion in these zones switched on, from that moment.</summary>
    public TimeSpan? FirstSwitchAfter(TimeSpan since, IReadOnlyList<string> zones)
    {
        OutputCause[] answering =
            Array.FindAll(causes, each => each.Output.Role == OutputRole.Detection && each.Rule.Filter.Covers(zones));
        return bank.States.Where(each => Array.Exists(answering, cause => cause.Output.IsSameOutput(each.Settings)))
            .Select(each => each.State.SwitchedOnAt)
            .Where(moment => moment >= since)
            .Min();
    }

    /// <summary>Switches everything off for good.</summary>
    public void Dispose()
    {
        isChanging = true;
        bank.Dispose();
        hardware.Dispose();
    }

    private void Drive()
    {
        foreach (OutputCause cause in causes)
        {
            if (cause.Update(surroundings, wall, out bool isRenewed))
                bank.SetCause(cause.Output, cause.IsPresent, isRenewed);
        }
    }

    private void Cut(Func<OutputRole, bool> isOfRole)
    {
        foreach (OutputCause cause in causes.Where(each => isOfRole(each.Output.Role)))
            bank.Cut(cause.Output);
    }

    /// <summary>Not during a change, when an output that has only been replaced would seem to be mended.</summary>
    private void ReportFaults()
    {
        if (!isChanging)
            faultsChanged();
    }
}
