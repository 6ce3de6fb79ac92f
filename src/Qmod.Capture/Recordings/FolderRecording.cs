using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Pictures as frames, each turned as its EXIF says.</summary>
internal sealed class FolderRecording : Recording
{
    private readonly IReadOnlyList<Picture> pictures;
    private readonly PictureReader reader = new();
    private readonly FrameBuffer current = new();
    private readonly Dictionary<Orientation, FrameTurner> turners = [];
    private (int Width, int Height) size;
    private TimeSpan lastTime;
    private int next;

    public FolderRecording(IReadOnlyList<Picture> pictures, RecordingOptions options)
        : base(options)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.AssumedRate);
        (this.pictures, FrameCount) = (pictures, pictures.Count);
        Start = pictures[0].Taken is { } taken ? new RecordingStart(taken, TimeSource.Photo) : null;
        SetRate(pictures.Count / ((pictures[^1].Taken - pictures[0].Taken)?.TotalSeconds + 1));
    }

    internal override FrameView Current => current.View;

    public static FolderRecording OpenFolder(string folder, RecordingOptions options) =>
        PictureFolder.List(folder) is { Count: > 0 } files
            ? new FolderRecording([.. files.Select(path => new Picture(path))], options)
            : throw new CaptureException($"{folder}: holds no PNG, JPEG or BMP pictures; give the folder that has the frames.");

    private protected override bool ReadNext(out TimeSpan time, CancellationToken cancellation)
    {
        bool hasFrame = next < pictures.Count;
        time = lastTime = hasFrame && next > 0 ? TimeOfNext() : lastTime;
        if (hasFrame)
            current.CopyFrom(Load(pictures[next++].Path));
        return hasFrame;
    }

    private protected override void Close()
    {
    }

    /// <summary>EXIF counts whole seconds, so the photos of one second share it evenly.</summary>
    private TimeSpan TimeOfNext()
    {
        if (pictures[next].Taken is not { } taken)
            return TimeOf(next);
        int first = next, end = next;
        while (first > 0 && pictures[first - 1].Taken == taken)
            first--;
        while (end < pictures.Count && pictures[end].Taken == taken)
            end++;
        TimeSpan time = taken - Start!.Value.Time + TimeSpan.FromSeconds((double)(next - first) / (end - first));

        // Frames that were cut from a video may all carry its time.
        TimeSpan earliest = lastTime + TimeSpan.FromSeconds(1 / Options.AssumedRate);
        return time > earliest ? time : earliest;
    }

    private FrameView Load(string path)
    {
        FrameView picture;
        try
        {
            picture = reader.Read(path);
        }
        catch (ImageException error)
        {
            throw new CaptureException(error.Message, error);
        }

        if (FrameLimits.Objection(picture.Width, picture.Height) is { } objection)
            throw new CaptureException($"{path}: {objection}.");
        Orientation orientation = Exif.Read(path).Orientation;
        if (!turners.TryGetValue(orientation, out FrameTurner? turner))
            turners[orientation] = turner = new FrameTurner(orientation);
        picture = turner.Turn(picture);
        if (next == 1)
            size = (picture.Width, picture.Height);
        if (size != (picture.Width, picture.Height))
        {
            throw new CaptureException(
                $"{path}: is {picture.Width}x{picture.Height}, but the pictures before it are {size.Width}x{size.Height}; "
                + "move it out of the folder or resize it.");
        }

        return picture;
    }
}
