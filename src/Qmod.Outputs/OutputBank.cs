namespace Qmod.Outputs;

/// <summary>All the outputs. Telling it what is happening never waits for hardware, and is safe from any thread.</summary>
/// <param name="report">Told of each problem with an output, and given null once it works again or is removed.</param>
public sealed class OutputBank(
    Func<OutputSettings, IOutputLine> createLine, Action<OutputSettings, string?> report, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private volatile Output[] outputs = [];
    private IReadOnlyList<string>? motionZones;
    private Dictionary<LineAddress, OutputBar> bars = [];
    private bool faulty, healthy;

    public OutputBank(Func<OutputSettings, IOutputLine> createLine, Action<OutputSettings, string?> report)
        : this(createLine, report, TimeProvider.System)
    {
    }

    public IReadOnlyList<(OutputSettings Settings, bool On)> States =>
        [.. outputs.Select(output => (output.Settings, output.State.On))];

    /// <summary>The outputs whose last write failed, and why.</summary>
    public IEnumerable<(OutputSettings Settings, string Problem)> Problems =>
        from output in outputs let problem = output.State.Problem where problem is not null select (output.Settings, problem);

    /// <summary>Completes once everything told so far has reached the hardware.</summary>
    public Task Served => Task.WhenAll(outputs.Select(output => output.Served));

    /// <summary>Adopts a new list. An output that keeps its line, polarity and role is not disturbed.</summary>
    public void Configure(IReadOnlyList<OutputSettings> wanted)
    {
        // Those that go are released first, as a new one may need the same line.
        Output[] leaving = [.. outputs.Where(output => !wanted.Any(settings => IsSameOutput(output.Settings, settings)))];
        Stop(leaving);
        foreach (Output output in leaving)
            report(output.Settings, null);

        lock (gate)
        {
            outputs = [.. wanted.Select(settings =>
            {
                Output output = Array.Find(outputs, old => IsSameOutput(old.Settings, settings))
                    ?? new(settings, createLine(settings), report, clock);
                output.Retime(settings);
                Tell(output, renewed: false);
                return output;
            })];
        }

        WaitUntilServed(Patience);
    }

    /// <param name="zones">The zones that objects are in; null when there is no object.</param>
    /// <param name="newcomerZones">The same for objects that have only now raised their alarm.</param>
    public void SetMotion(IReadOnlyList<string>? zones, IReadOnlyList<string>? newcomerZones = null)
    {
        lock (gate)
        {
            motionZones = zones;
            Tell(OutputRole.Detection, newcomerZones);
        }
    }

    /// <summary>An object has come into this zone: a new cause for the zone's own outputs, even if another is in it.</summary>
    public void Enter(string zone)
    {
        lock (gate)
        {
            foreach (Output output in outputs.Where(output => output.Settings.Zone == zone))
                Tell(output, renewed: true);
        }
    }

    /// <param name="byLine">The outputs that may not answer their causes from now on.</param>
    public void Bar(Dictionary<LineAddress, OutputBar> byLine)
    {
        lock (gate)
        {
            bars = byLine;
            foreach (Output output in outputs)
                Tell(output, renewed: false);
        }
    }

    /// <summary>Switches the detection outputs off at once, without their hold time.</summary>
    public void CutDetection()
    {
        lock (gate)
        {
            SetMotion(null);
            foreach (Output output in outputs.Where(output => output.Settings.Role == OutputRole.Detection))
                output.Cut();
        }
    }

    /// <summary>Switches every output off at once. Each comes back at its next cause.</summary>
    public void CutAll()
    {
        foreach (Output output in outputs)
            output.Cut();
    }

    public void SetFaulty(bool value) => Set(ref faulty, value, OutputRole.Fault);

    public void SetHealthy(bool value) => Set(ref healthy, value, OutputRole.Heartbeat);

    /// <returns>False if no output has that name.</returns>
    public bool Test(string name, TimeSpan duration)
    {
        Output? output = Array.Find(outputs, output => output.Settings.Name == name);
        output?.Test(duration);
        return output is not null;
    }

    /// <summary>Waits until everything told so far has reached the hardware.</summary>
    public void WaitUntilServed(TimeSpan patience) => Served.Wait(patience > TimeSpan.Zero ? patience : TimeSpan.Zero);

    /// <summary>When the first detection output switched on after <paramref name="since"/>, on the monotonic clock.</summary>
    public TimeSpan? FirstSwitchAfter(TimeSpan since) => FirstSwitchAfter(since, outputs);

    /// <summary>The same, of the outputs that answer an object in these zones.</summary>
    public TimeSpan? FirstSwitchAfter(TimeSpan since, IReadOnlyList<string> zones) =>
        FirstSwitchAfter(since, outputs.Where(output => Covers(output.Settings, zones)));

    /// <summary>Writes "off" to every output, and releases the lines.</summary>
    public void Dispose()
    {
        Stop(outputs);
        outputs = [];
    }

    private void Set(ref bool state, bool value, OutputRole role)
    {
        lock (gate)
        {
            if (state == value)
                return;
            state = value;
            Tell(role, newcomerZones: null);
        }
    }

    private void Tell(OutputRole role, IReadOnlyList<string>? newcomerZones)
    {
        foreach (Output output in outputs)
        {
            if (output.Settings.Role == role)
                Tell(output, Covers(output.Settings, newcomerZones));
        }
    }

    private void Tell(Output output, bool renewed)
    {
        bool isBarred = bars.TryGetValue(output.Settings.Line, out OutputBar bar);
        bool mayBeCaused = !isBarred || (bar == OutputBar.Unconfirmed && output.HasCause);
        output.SetCause(mayBeCaused && IsCaused(output.Settings), renewed && !isBarred);
    }

    private bool IsCaused(OutputSettings settings) => settings.Role switch
    {
        OutputRole.Detection => Covers(settings, motionZones),
        OutputRole.Heartbeat => healthy,
        _ => faulty,
    };

    private static bool Covers(OutputSettings settings, IReadOnlyList<string>? zones) =>
        zones is not null && (settings.Zone is null || zones.Contains(settings.Zone));

    private static bool IsSameOutput(OutputSettings first, OutputSettings second) =>
        (first.Line, first.ActiveLow, first.Role) == (second.Line, second.ActiveLow, second.Role);

    private static TimeSpan? FirstSwitchAfter(TimeSpan since, IEnumerable<Output> among) => among
        .Where(output => output.Settings.Role == OutputRole.Detection)
        .Select(output => output.State.SwitchedOnAt)
        .Where(moment => moment >= since)
        .Min();

    private static void Stop(Output[] leaving) => Task.WaitAll([.. leaving.Select(output => output.Stop())], Patience);
}
