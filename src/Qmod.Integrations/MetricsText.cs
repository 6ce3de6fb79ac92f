using System.Globalization;
using System.Text;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>The service's status in Prometheus's text format.</summary>
/// <param name="device">Labels each series, as node_exporter merges the files of all services on a board.</param>
internal sealed class MetricsText(string device)
{
    private readonly StringBuilder text = new();

    /// <summary>The metrics that stay the same for as long as nothing happens.</summary>
    public static string Steady(string device, ServiceStatus status, IReadOnlyList<string> zones)
    {
        bool Stands(FaultKind kind) => status.Faults.Any(fault => fault.Kind == kind);
        MetricsText metrics = new(device);
        metrics.Add("armed", "Whether the detector is armed.", Flag(status.Armed));
        metrics.Add("watching", "Whether frames are arriving from the camera.", Flag(status.State == ServiceState.Watching));
        metrics.Add("motion", "Whether an object's event is open.", Flag(status.Motion));
        metrics.AddEach("zone_motion", "Whether an object is in the zone.", "zone",
            zones.Select(zone => (zone, Flag(status.ActiveZones.Contains(zone)))));
        metrics.AddEach("fault", "Whether a fault of this kind stands.", "kind",
            Enum.GetValues<FaultKind>().Select(kind => (Notification.Word(kind), Flag(Stands(kind)))));
        metrics.Add("events_total", "Object events since the service started.", status.Events);
        metrics.Add("visits_total", "Confirmed visits since the service started.", status.Visits);
        metrics.AddEach("class_visits_total", "Confirmed visits that had this class.", "class",
            Classes.All.Select(name => (name, status.VisitsByClass.GetValueOrDefault(name))));
        metrics.AddEach("class_present", "Whether a confirmed visitor of this class is there.", "class",
            Classes.All.Select(name => (name, Flag(status.ActiveClasses.Contains(name)))));
        metrics.Add("stored_bytes", "The size of the stored events.", status.StoredBytes);
        metrics.Add("unsaved_events_total", "Events that could not be saved.", status.UnsavedEvents);
        metrics.AddEach("integration_healthy", "Whether the integration works.", "integration",
            status.Integrations.Select(integration => (integration.Name, Flag(integration.Healthy))));
        metrics.AddEach("integration_dropped_total", "Notices that the integration has dropped.", "integration",
            status.Integrations.Select(integration => (integration.Name, integration.Dropped)));
        if (status.LastEvent is { } last)
        {
            metrics.Add(
                "last_event_timestamp_seconds", "When the last event started.", last.Time.ToUnixTimeMilliseconds() / 1000.0);
        }

        return metrics.text.ToString();
    }

    /// <summary>The metrics that change all the time.</summary>
    public static string Running(string device, ServiceStatus status)
    {
        MetricsText metrics = new(device);
        metrics.Add("uptime_seconds", "Time since the service started.", status.UptimeSeconds);
        metrics.Add("frames_total", "Frames that the detector has seen.", status.Frames);
        metrics.Add("dropped_frames_total", "Frames passed over for a newer one.", status.DroppedFrames);
        metrics.Add("broken_frames_total", "Frames that could not be decoded.", status.BrokenFrames);
        metrics.Add("frames_per_second", "The detector's present rate.", status.FramesPerSecond);
        metrics.Add("latency_seconds", "From a frame's capture to the decision on it, smoothed.", status.LatencyMs / 1000);
        metrics.Add("log_lambda", "The log likelihood ratio of the last frame.", status.LogLambda);
        if (status.Threshold is { } threshold)
            metrics.Add("threshold", "The value that raises an alarm.", threshold);
        metrics.AddEach("output_on", "Whether the output is on.", "output",
            status.Outputs.Select(output => (output.Name, Flag(output.On))));
        return metrics.text.ToString();
    }

    private static long Flag(bool value) => value ? 1 : 0;

    private static string Label(string name, string value) =>
        $"{name}=\"{value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    private void Add(string name, string help, double value)
    {
        Describe(name, help);
        string number = double.IsInfinity(value) ? (value > 0 ? "+Inf" : "-Inf") : value.ToString(CultureInfo.InvariantCulture);
        AddLine($"{name}{{{Label("device", device)}}} {number}");
    }

    private void AddEach(string name, string help, string label, IEnumerable<(string Label, long Number)> series)
    {
        Describe(name, help);
        foreach ((string value, long number) in series)
            AddLine($"{name}{{{Label("device", device)},{Label(label, value)}}} {number}");
    }

    private void AddLine(string series) => text.Append("qmod_").Append(series).Append('\n');

    private void Describe(string name, string help)
    {
        string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
        text.Append(CultureInfo.InvariantCulture, $"# HELP qmod_{name} {help}\n# TYPE qmod_{name} {type}\n");
    }
}
