using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>The status for people, in 80 columns.</summary>
internal static class StatusText
{
    private const int GraphRows = 8, ThresholdRow = 6;

    private static readonly string[] BriefRows = ["State", "Clock", "Frames", "Evidence", "Last visit", "Fault"];

    public static string Format(ServiceStatus status, bool withGraph)
    {
        IEnumerable<string> lines = Rows(status).Select(Line);
        return string.Join('\n', withGraph ? [.. lines, "", .. Graph(status)] : lines);
    }

    /// <summary>For one camera of several.</summary>
    /// <param name="isBrief">So that all fit on one screen.</param>
    public static string Format(CameraAnswer answer, bool isBrief)
    {
        IEnumerable<(string Label, string Value)> rows = answer.Status is { } status
            ? Rows(status).Where(row => !isBrief || BriefRows.Contains(row.Label))
            : [("State", answer.Problem is null ? "switched off" : "NO ANSWER")];
        return string.Join('\n', rows.Prepend(("Name", answer.Name)).Select(Line));
    }

    /// <summary>What follows "armed" or "disarmed" when that is due to change.</summary>
    public static string Until(ServiceStatus status) =>
        status.NextArmChange is { } change ? $" until {change:yyyy-MM-dd HH:mm:ss}" : "";

    private static string Line((string Label, string Value) row) => Text.OneLine($"{row.Label,-12}{row.Value}");

    /// <summary>The system's own zone may have no name by which it can be found.</summary>
    private static TimeZoneInfo ZoneOf(ServiceStatus status) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(status.TimeZone, out TimeZoneInfo? zone) ? zone : TimeZoneInfo.Local;

    private static IEnumerable<(string Label, string Value)> Rows(ServiceStatus status)
    {
        string state = status.State switch
        {
            ServiceState.Watching => "watching",
            ServiceState.NoCamera => "no camera",
            _ => "starting",
        };
        string zones = status.ActiveZones.Count > 0 ? $" in {string.Join(", ", status.ActiveZones)}" : "";
        string motion = status.Motion ? $", MOTION{zones}" : "";
        TimeSpan uptime = TimeSpan.FromSeconds(status.UptimeSeconds);
        yield return ("State", $"{state}, {(status.Armed ? "armed" : "disarmed")}{Until(status)}{motion}");
        if (status.ClockSet == false)
            yield return ("Clock", "not set yet, so all hours count as on");
        yield return ("Running", $"{uptime.Days} d {uptime:hh\\:mm\\:ss}, with {status.Configuration ?? "the default settings"}");
        if (status.ConfigurationProblem is { } refusal)
            yield return ("Refused", refusal);
        yield return ("Camera", status.Width > 0 ? $"{status.Camera}, {status.Width}x{status.Height}" : status.Camera);
        yield return ("Frames", $"{status.FramesPerSecond:0.0} a second; {status.Frames} watched, "
            + $"{status.DroppedFrames} dropped, {status.BrokenFrames} broken");
        yield return ("Detector", $"{status.WorkingWidth} wide, on {status.Threads} thread{(status.Threads == 1 ? "" : "s")}");
        yield return ("Latency", $"{status.LatencyMs:0.0} ms from capture to decision");
        yield return ("Evidence", $"{status.LogLambda:0.0} that something moves; "
            + (status.Threshold is { } threshold ? $"an alarm needs {threshold:0.0}" : "alarms are off"));
        yield return ("Visits", $"{status.Visits} confirmed since the start");
        if (status.LastVisit is { } visit)
        {
            yield return ("Last visit", $"{visit.Visit}: {EventText.Who(visit.Classes, visit.Zones)}, "
                + $"{visit.Start.In(ZoneOf(status)):yyyy-MM-dd HH:mm:ss}, "
                + (visit.End is null ? "open" : $"{visit.Seconds:0.0} s"));
        }

        yield return ("Events", $"{status.Events} since the start; {status.StoredBytes / 1e6:0.0} MB stored"
            + (status.UnsavedEvents > 0 ? $"; {status.UnsavedEvents} could not be saved" : ""));
        yield return ("Last event", status.LastEvent is { } last
            ? $"{last.Sequence}: {EventText.What(last)}, {last.Time.In(ZoneOf(status)):yyyy-MM-dd HH:mm:ss}, "
                + (last.End is { } end ? $"{end.Seconds:0.0} s" : "open")
            : "none since the start");
        if (status.Outputs.Count == 0)
            yield return ("Output", "none configured");
        foreach (OutputStatus output in status.Outputs)
            yield return ("Output", $"{output.Name}: {(output.On ? "ON" : "off")} ({output.Role}, {output.Line})");
        foreach (InputStatus input in status.Inputs)
            yield return ("Input", $"{input.Name}: {(input.Active ? "ACTIVE" : "idle")} ({input.Line})");
        foreach (IntegrationStatus integration in status.Integrations)
        {
            string things = integration.Name == CopySettings.Name ? "events" : "notices";
            yield return ("Integration", $"{integration.Name}: {(integration.Healthy ? "working" : "FAILING")}"
                + (integration.Waiting > 1 ? $", {integration.Waiting} {things} waiting" : "")
                + (integration.Dropped > 0 ? $", {integration.Dropped} dropped" : "")
                + (integration.Healthy ? "" : $". {integration.Problem}"));
        }

        foreach (Fault fault in status.Faults)
            yield return ("Fault", $"{fault.Source}: {fault.Message}");
    }

    private static IEnumerable<string> Graph(ServiceStatus status)
    {
        const string Eighths = " ▁▂▃▄▅▆▇█";
        double scale = Math.Max(0.1, status.Threshold ?? status.History.DefaultIfEmpty().Max()), perRow = scale / ThresholdRow;
        for (int row = GraphRows; row >= 1; row--)
        {
            char empty = row == ThresholdRow && status.Threshold is not null ? '‾' : ' ';
            IEnumerable<char> cells = status.History
                .Select(value => (int)Math.Clamp((value / perRow - (row - 1)) * 8, 0, 8))
                .Select(filled => filled == 0 ? empty : Eighths[filled]);
            yield return $"{(row == ThresholdRow ? $"{scale:0.0}" : ""),10} │{string.Concat(cells)}";
        }

        yield return $"{0,10} └{new string('─', status.History.Count)}";
        yield return $"{"",12}{$"{status.History.Count / 2} s ago".PadRight(Math.Max(0, status.History.Count - 3))}now";
    }
}
