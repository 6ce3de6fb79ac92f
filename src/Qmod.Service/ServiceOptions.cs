using Qmod.Capture;
using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>What the service is connected to. The defaults are the real camera and lines.</summary>
internal sealed record ServiceOptions
{
    public Func<CameraSettings, IFrameSource> OpenSource { get; init; } = Camera.Open;

    /// <summary>Null for the hardware. Give a <see cref="SimulatedRelay"/> to run without any.</summary>
    public Func<OutputSettings, IOutputLine>? CreateLine { get; init; }

    /// <summary>
    /// For footage that is not live: every frame is watched, its relays, files and listeners are done before the next frame,
    /// and the run ends with the source. Outputs' times still run on the real clock.
    /// </summary>
    public bool LockStep { get; init; }

    /// <summary>Dates events. Timers never use its wall clock.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public SystemdNotifier? Systemd { get; init; }
}
