using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Hears what the service does.</summary>
/// <remarks>
/// Each listener is called in order on a thread of its own, so it may block without delaying a relay or another listener.
/// What it throws is logged. It is disposed at stop and at reload, after its last call. A new listener is first told the
/// arm state, the standing faults and the status.
/// </remarks>
internal interface IServiceListener : IDisposable
{
    /// <summary>An object raised an alarm. Covered and frozen cameras arrive as faults instead.</summary>
    void EventStarted(EventNotice notice)
    {
    }

    void EventEnded(EventNotice notice)
    {
    }

    void FaultChanged(Fault fault, bool active)
    {
    }

    void ArmChanged(bool armed)
    {
    }

    /// <summary>Every few seconds, and soon after motion, zones, faults or the arm state change.</summary>
    void StatusChanged(ServiceStatus status)
    {
    }
}

/// <summary>A listener as the configuration describes it.</summary>
internal interface IListenerSettings
{
    /// <summary>Must return at once: connect in the background.</summary>
    IServiceListener Start(IServiceControl service);
}

/// <summary>What a listener may do with the service, from any thread.</summary>
internal interface IServiceControl
{
    ServiceLog Log { get; }

    /// <summary>The names of the configured zones.</summary>
    IReadOnlyList<string> Zones { get; }

    ServiceStatus Status { get; }

    /// <param name="by">Who asked, for the log, such as "MQTT".</param>
    void SetArmed(bool armed, string by);
}

/// <param name="Folder">Where the files named in the record are; null if the event is not on disk.</param>
/// <param name="Picture">The alarm frame with the mask overlaid, as JPEG. Empty at an event's end.</param>
internal sealed record EventNotice(EventRecord Record, string? Folder, ReadOnlyMemory<byte> Picture);
