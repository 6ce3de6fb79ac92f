namespace Qmod.Service;

/// <summary>Hears what the service does.</summary>
/// <remarks>
/// Its methods are called in order on a thread of its own, so it may block without delaying a relay or another listener.
/// What they throw is logged. It lives through reloads, for as long as the configuration has settings of its name. A new
/// listener is first told the arm state, any motion and the standing faults.
/// </remarks>
public interface IServiceListener : IDisposable
{
    /// <summary>What is wrong with it now. Read from any thread.</summary>
    string? Problem { get; }

    /// <summary>What it has heard and has yet to deliver. Read from any thread.</summary>
    int Waiting => 0;

    void Hear(Notice notice);

    /// <summary>Called at every reload, with settings of the type that started it. They may be no different.</summary>
    void Configure(IListenerSettings settings);
}

/// <summary>A listener as the configuration describes it.</summary>
public interface IListenerSettings
{
    /// <summary>Its name in the status. A configuration has each name once.</summary>
    string Name { get; }

    NoticeKinds Wanted { get; }

    /// <summary>It hears of an event or a visit only once that passes this.</summary>
    VisitFilter Filter => VisitFilter.Everything;

    /// <summary>It hears of a visitor only once that has had time to come into view.</summary>
    bool WaitsForPicture => false;

    IServiceListener Start(IServiceControl service);
}

/// <summary>What a listener may do with the service, from any thread.</summary>
public interface IServiceControl
{
    ServiceLog Log { get; }

    TimeProvider Clock { get; }

    TimeZoneInfo TimeZone { get; }

    /// <summary>The names of the configured zones.</summary>
    IReadOnlyList<string> Zones { get; }

    ServiceStatus Status { get; }

    /// <summary>Where a listener may keep what it has yet to deliver; null for nowhere.</summary>
    string? OutboxDirectory { get; }

    /// <param name="by">Who asked, for the log, such as "MQTT".</param>
    void SetArmed(bool armed, string by);

    /// <summary>Logs and counts notices that the listener of this name has given up on.</summary>
    void CountDropped(string listener, int notices, string why);
}
