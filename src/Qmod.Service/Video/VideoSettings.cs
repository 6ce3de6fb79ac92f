using Qmod.Capture;

namespace Qmod.Service;

/// <summary>The <c>[video]</c> section.</summary>
public sealed record VideoSettings
{
    /// <summary>Among the integrations in the status.</summary>
    public const string Name = "video";

    /// <summary>The most that the frames from before an alarm may take.</summary>
    public const int MostBufferBytes = 256_000_000;

    /// <summary>Room for ffmpeg to start in, and for a moment's delay.</summary>
    private const double SpareSeconds = 2;

    /// <summary>The owner has asked for video, so a missing encoder is a problem. Otherwise there is just no video.</summary>
    public bool IsRequired { get; init; }

    /// <summary>The camera, with the URL of its main stream; null to encode the frames that are watched.</summary>
    public CameraSettings? Source { get; init; }

    /// <summary>Only <see cref="Source"/> has any.</summary>
    public bool HasSound { get; init; }

    public TimeSpan Before { get; init; } = TimeSpan.FromSeconds(3);

    public TimeSpan After { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>With both margins; null for no limit.</summary>
    public TimeSpan? MaximumLength { get; init; }

    /// <summary>The longer side. Smaller frames are not enlarged.</summary>
    public int Size { get; init; } = 640;

    public double FramesPerSecond { get; init; } = 15;

    public int BufferFrames => (int)Math.Ceiling((Before.TotalSeconds + SpareSeconds) * FramesPerSecond);
}
