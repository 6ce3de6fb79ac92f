namespace Qmod.Capture;

/// <summary>How a recording is read. By default it gives every frame as it is stored.</summary>
public sealed record RecordingOptions
{
    /// <summary>Times the frames in place of whatever the recording says.</summary>
    public double? ForcedRate { get; init; }

    /// <summary>For a recording that has no times of its own.</summary>
    public double AssumedRate { get; init; } = Recording.DefaultFolderRate;

    public bool DropsDamagedFrames { get; init; }

    public Orientation Orientation { get; init; }
}
