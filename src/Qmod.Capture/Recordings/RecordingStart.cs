namespace Qmod.Capture;

/// <summary>When a recording began, as a clock on the wall showed it. Cameras seldom note their time zone.</summary>
public readonly record struct RecordingStart(DateTime Time, TimeSource Source);

public enum TimeSource
{
    /// <summary>The first photo's EXIF.</summary>
    Photo,

    /// <summary>The time of creation that the video states.</summary>
    Video,

    /// <summary>The file's last change, less its length. A careless copy loses it.</summary>
    File,
}
