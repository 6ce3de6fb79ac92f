using Qmod.Capture;
using Qmod.Classification;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>What the service is connected to. The defaults are the real camera, detector, lines, disk and clock.</summary>
public sealed record ServiceOptions
{
    public Func<CameraSettings, IFrameSource> OpenSource { get; init; } = Camera.Open;

    /// <summary>Given the frames' width and height.</summary>
    public Func<int, int, DetectorSettings, IDetector> CreateDetector { get; init; } =
        (width, height, settings) => new Detector(width, height, settings);

    public Func<IClassifier> CreateClassifier { get; init; } = () => new Classifier();

    /// <summary>Null for the hardware. Give a <see cref="SimulatedRelay"/> to run without any.</summary>
    public Func<OutputSettings, IOutputLine>? CreateLine { get; init; }

    /// <summary>Given what <see cref="SwitchInput"/> is.</summary>
    public Func<InputSettings, Action<bool>, Action<string?>, TimeProvider, IDisposable> OpenInput { get; init; } =
        (settings, changed, report, clock) => new SwitchInput(settings, changed, report, clock);

    /// <summary>Those that this process may use.</summary>
    public int Cores { get; init; } = Environment.ProcessorCount;

    /// <summary>The program that encodes video.</summary>
    public string Ffmpeg { get; init; } = "ffmpeg";

    /// <summary>Of the programs that encode and copy video, and decode best pictures.</summary>
    public int VideoNiceness { get; init; } = 19;

    /// <summary>How long the encoder may stand still before another takes its place.</summary>
    public TimeSpan EncoderPatience { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>The program that copies visits off the device.</summary>
    public string Rclone { get; init; } = "rclone";

    /// <summary>Where the system's own files tell whether the clock is set.</summary>
    public string SystemRoot { get; init; } = "/";

    /// <summary>Of the disk that holds a path.</summary>
    public Func<string, long> FreeBytes { get; init; } = Disk.FreeBytes;

    /// <summary>Whether the board has other cameras. It is asked again and again, as one may be added at any time.</summary>
    public Func<bool> SharesDisk { get; init; } = () => false;

    /// <summary>Its wall time dates events, and its monotonic time runs everything else.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public SystemdNotifier? Systemd { get; init; }

    /// <summary>Where the arm state is kept; null to keep it nowhere.</summary>
    public string? ArmFile { get; init; }

    /// <summary>Where undelivered messages are kept; null to keep them in memory alone.</summary>
    public string? OutboxDirectory { get; init; }
}
