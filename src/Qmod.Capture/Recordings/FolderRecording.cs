using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Capture;

internal sealed class FolderRecording : Recording
{
    private readonly IReadOnlyList<string> files;
    private readonly PictureReader reader = new();
    private readonly FrameBuffer current = new();
    private (int Width, int Height) size;
    private int next;

    public FolderRecording(string folder, RecordingOptions options)
        : base(options)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.AssumedRate);
        files = PictureFolder.List(folder);
        if (files.Count == 0)
            throw new CaptureException($"{folder}: holds no PNG, JPEG or BMP pictures; give the folder that has the frames.");
        FrameCount = files.Count;
        SetRate(stated: null);
    }

    internal override FrameView Current => current.View;

    private protected override bool ReadNext(out TimeSpan time, CancellationToken cancellation)
    {
        time = TimeOf(next);
        bool hasFrame = next < files.Count;
        if (hasFrame)
            current.CopyFrom(Load(files[next++]));
        return hasFrame;
    }

    private protected override void Close()
    {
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
