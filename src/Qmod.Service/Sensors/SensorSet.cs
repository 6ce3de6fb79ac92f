namespace Qmod.Service;

/// <summary>The inputs other than the arm switch. Each has a thread of its own, from which it reports.</summary>
/// <param name="changed">Given a sensor's settings if it has just become active, and otherwise null.</param>
internal sealed class SensorSet(ServiceOptions options, StateBoard state, Action<SensorSettings?> changed) : IDisposable
{
    private const string Source = "input ";

    private volatile Sensor[] sensors = [];

    public IReadOnlyList<InputStatus> Statuses => [.. sensors.Select(
        sensor => new InputStatus(sensor.Settings.Name, sensor.Settings.Input.Line.ToString(), sensor.IsActive))];

    public Sensor? Find(string name)
    {
        foreach (Sensor sensor in sensors)
        {
            if (sensor.Settings.Name == name)
                return sensor;
        }

        return null;
    }

    /// <summary>Lets go of the lines that are no longer wanted as they are, which an output may need next.</summary>
    public void Release(IReadOnlyList<SensorSettings> wanted)
    {
        foreach (Sensor leaving in sensors.Where(sensor => !wanted.Any(each => each.Input == sensor.Settings.Input)))
            leaving.Dispose();
    }

    /// <summary>Call <see cref="Release"/> first.</summary>
    public void Use(IReadOnlyList<SensorSettings> wanted)
    {
        Sensor[] before = sensors;
        Sensor[] next = [.. wanted.Select(
            settings => Array.Find(before, old => old.Settings.Input == settings.Input) ?? new Sensor(settings, options.Clock))];
        foreach ((Sensor sensor, SensorSettings settings) in next.Zip(wanted))
            sensor.Settings = settings;
        foreach (Sensor added in next.Except(before))
            added.Open(options, Follow);
        sensors = next;
        ReportFaults();
        changed(null);
    }

    public void Dispose() => Release([]);

    private void Follow(Sensor sensor, bool hasBecomeActive)
    {
        changed(hasBecomeActive ? sensor.Settings : null);
        ReportFaults();
    }

    private void ReportFaults() => state.Replace(fault => fault.Source.StartsWith(Source, StringComparison.Ordinal), () =>
        from sensor in sensors
        let problem = sensor.Problem
        where problem is not null
        select new Fault(FaultKind.Gpio, Source + sensor.Settings.Name, $"{sensor.Settings.Input.Line}: {problem}"));
}
