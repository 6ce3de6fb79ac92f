using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Events in words, for the log and the status.</summary>
public static class EventText
{
    public static string Started(EventRecord record) =>
        $"Event {record.Sequence}: {What(record)}"
        + (record.Box is not null
            ? $" at frame {record.Frame}, {record.Area * 100:0.0#}% of the picture, evidence {record.LogLambda:0.0}"
            : "")
        + (record.SwitchLatencyMs is { } latency ? $"; output switched {latency:0.0} ms after capture." : ".");

    public static string Ended(EventRecord record) =>
        $"Event {record.Sequence} ended after {record.End!.Seconds:0.0} s{Why(record.End.Reason)}";

    private static string Why(EndReason reason) => reason switch
    {
        EndReason.MaxLength => ": it reached detection.max_event_length.",
        EndReason.Disarmed => ": disarmed.",
        EndReason.CameraLost => ": the camera was lost.",
        EndReason.Reloaded => ": the settings changed.",
        EndReason.Stopped => ": the service is stopping.",
        _ => ".",
    };

    public static string What(EventRecord record) => record.Kind switch
    {
        EventKind.CameraCovered => "camera covered",
        EventKind.CameraFrozen => "camera frozen",
        _ => record.Input is null ? Who(record.Classes ?? [], record.Zones) : $"input {record.Input}{Where(record.Zones)}",
    };

    /// <summary>Such as "person and animal in gate". What has no name is "motion".</summary>
    public static string Who(IReadOnlyList<string> classes, IReadOnlyList<string> zones) => classes switch
    {
        [] or [Classes.Unknown] => "motion",
        [string only] => only,
        _ => $"{string.Join(", ", classes.SkipLast(1))} and {classes[^1]}",
    } + Where(zones);

    private static string Where(IReadOnlyList<string> zones) => zones.Count > 0 ? $" in {string.Join(", ", zones)}" : "";
}
