using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// Sends the status to listeners and systemd. It builds one only when something has changed or a listener is due one.
/// </summary>
internal sealed class StatusPublisher(IServiceControl service, ListenerSet listeners, SystemdNotifier? systemd)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private volatile bool invalid = true;
    private Signs published;
    private TimeSpan due;

    public void Invalidate() => invalid = true;

    public void Tick(TimeSpan now, Signs signs)
    {
        bool changed = invalid || signs != published;
        if (!changed && (!listeners.AnyWants(NoticeKinds.Status) || now < due))
            return;
        (invalid, published, due) = (false, signs, now + Interval);
        ServiceStatus status = service.Status;
        if (changed)
            systemd?.Status(Summarise(status));
        listeners.Tell(new StatusNotice(status));
    }

    private static string Summarise(ServiceStatus status)
    {
        string state = status.State switch
        {
            ServiceState.Watching => $"Watching {status.Camera}",
            ServiceState.NoCamera => "Waiting for the camera",
            _ => "Opening the camera",
        };
        string faults = string.Concat(status.Faults.Select(fault => $" Fault ({fault.Source}): {fault.Message}"));
        string motion = status.Motion ? "motion now; " : "";
        return $"{state}; {(status.Armed ? "armed" : "disarmed")}; {motion}events: {status.Events}.{faults}";
    }

    /// <summary>What can be read without allocating, and shows that the status has changed.</summary>
    public readonly record struct Signs(ServiceState State, Condition Condition, EventRecord? LastEvent, VisitTally Visits);
}
