using Qmod.Vision;

namespace Qmod.Capture;

internal sealed class Y4mRecording : Recording
{
    private readonly ByteInput input;
    private readonly string name;
    private readonly Y4mReader reader;

    public Y4mRecording(ByteInput input, string name, long? length, RecordingOptions options, CancellationToken cancellation)
        : base(options)
    {
        (this.input, this.name) = (input, name);
        reader = new Y4mReader(input, name, cancellation);
        SetRate(reader.Header.FramesPerSecond);
        FrameCount = (length - input.Position) / (reader.Header.FrameBytes + Y4mReader.MarkerBytes);
        Start = FrameCount is { } count ? StartByFile(name, TimeOf(count)) : null;
    }

    internal override FrameView Current => reader.Frame;

    private protected override bool ReadNext(out TimeSpan time, CancellationToken cancellation)
    {
        time = TimeOf(reader.FramesRead);
        if (reader.MoveNext(cancellation))
            return true;
        if (reader.IsTruncated)
            throw new CaptureException($"{name}: is truncated in frame {reader.FramesRead}; copy or convert the video again.");
        return reader.FramesRead == 0
            ? throw new CaptureException($"{name}: is empty after its Y4M header; it has no frames.")
            : false;
    }

    private protected override void Close() => input.Dispose();
}
