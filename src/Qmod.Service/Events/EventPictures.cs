using System.Collections.Concurrent;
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

    public EventFile EncodeChange() => Encode(EventLayout.Change, stream => Jpeg.Write(stream, change.View));

    /// <param name="canvas">Where to overlay the mask; null for the plain frame.</param>
    public EventFile EncodeAlarm(RgbImage? canvas)
    {
        canvas?.CopyFrom(alarm.View);
        canvas?.DrawMask(mask.View.First.Bytes, Rgb.Alarm);
        return Encode(EventLayout.Alarm, stream => Jpeg.Write(stream, canvas is null ? alarm.View : canvas.View));
    }

    private static EventFile Encode(string name, Action<Stream> write)
    {
        using MemoryStream stream = new();
        write(stream);
        return new EventFile(name, stream.ToArray());
    }

    /// <summary>Bounds the memory that waits to be encoded. One thread rents; any may return.</summary>
    internal sealed class Pool
    {
        private const int Size = 5;

        private readonly ConcurrentStack<EventPictures> free = new();
        private int created;

        public int Available => free.Count + Size - created;

        public EventPictures? TryRent()
        {
            if (free.TryPop(out EventPictures? pictures) || created == Size)
                return pictures;
            created++;
            return new EventPictures();
        }

        public void Return(EventPictures pictures) => free.Push(pictures);
    }
}
