using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Copies of an event's pictures, on their way from the detection thread to be encoded.</summary>
internal sealed class EventPictures
{
    private readonly FrameBuffer alarm = new(), change = new(), mask = new();

    public void CopyAlarm(in FrameView frame) => alarm.CopyFrom(frame);

    public void CopyChange(in FrameView frame) => change.CopyFrom(frame);

    public void RenderMask(IDetector detector, int objectId) =>
        detector.RenderMask(objectId, mask.Reset(PixelFormat.Grey, detector.InputWidth, detector.InputHeight));

    public EventFile EncodeMask(string name) => Encode(name, stream => Png.Write(stream, mask.View));

    /// <summary>The alarm's picture comes first. Until a better frame is seen, the best is the alarm's own.</summary>
    public EventFile[] EncodeStart(bool hasMask)
    {
        EventFile plain = EncodeBest(alarm);
        if (!hasMask)
            return [plain with { Name = EventLayout.Alarm }, plain];
        EventFile painted = Encode(EventLayout.Alarm, stream =>
            Jpeg.WriteWithMask(stream, alarm.View, mask.View.First.Bytes, Rgb.Alarm));
        EventFile before = Encode(EventLayout.Change, stream => Jpeg.Write(stream, change.View));
        return [painted, plain, before, EncodeMask(EventLayout.Mask)];
    }

    public static EventFile EncodeBest(FrameBuffer frame) => Encode(EventLayout.Best, stream => Jpeg.Write(stream, frame.View));

    private static EventFile Encode(string name, Action<Stream> write)
    {
        using MemoryStream stream = new();
        write(stream);
        return new EventFile(name, stream.ToArray());
    }
}
