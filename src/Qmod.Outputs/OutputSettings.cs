namespace Qmod.Outputs;

public enum OutputRole
{
    /// <summary>On while an object moves.</summary>
    Detection,

    /// <summary>Blinks while frames are being watched: on for the pulse, off for the cool-down.</summary>
    Heartbeat,

    /// <summary>On while any fault stands.</summary>
    Fault,
}

/// <summary>One relay or lamp. A time of zero switches that rule off.</summary>
public sealed record OutputSettings(string Name, LineAddress Line)
{
    public OutputRole Role { get; init; }

    public bool ActiveLow { get; init; }

    /// <summary>How long it stays on after its cause has ended.</summary>
    public TimeSpan Hold { get; init; }

    /// <summary>On for just this long at each new cause, however long the cause lasts.</summary>
    public TimeSpan Pulse { get; init; }

    /// <summary>The least time for which it stays off.</summary>
    public TimeSpan Cooldown { get; init; }

    /// <summary>After this long it goes off, and only a new cause switches it on again.</summary>
    public TimeSpan MaximumOn { get; init; }

    /// <summary>Its name and its times may change while it stays on.</summary>
    public bool IsSameOutput(OutputSettings other) => (Line, ActiveLow, Role) == (other.Line, other.ActiveLow, other.Role);

    /// <summary>An output with the default times of its role.</summary>
    public static OutputSettings For(OutputRole role, string name, LineAddress line) => role switch
    {
        OutputRole.Detection => new(name, line) { Hold = TimeSpan.FromSeconds(2), MaximumOn = TimeSpan.FromMinutes(5) },
        OutputRole.Heartbeat =>
            new(name, line) { Role = role, Pulse = TimeSpan.FromSeconds(0.5), Cooldown = TimeSpan.FromSeconds(0.5) },
        _ => new(name, line) { Role = role },
    };
}
