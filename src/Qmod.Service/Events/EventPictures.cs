using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>An event's pictures, on their way from the detection thread to be encoded.</summary>
internal sealed class EventPictures
{
    public CapturedFrame.Hold Alarm { get; } = new();

    public FrameBuffer Change { get; } = new();

    public ObjectMask Mask { get; } = new();

    public static EventFile EncodeBest(CapturedFrame.Hold best) =>
        Encode(EventLayout.Best, stream => Jpeg.Write(stream, best.Frame!.Picture.View));

    public EventFile EncodeMask(string name) =>
        Encode(name, stream => Png.WriteGrey(stream, Mask.ReadRow, Mask.Width, Mask.Height));

    /// <summary>The alarm's picture comes first. Until a better frame is seen, the best is the alarm's own.</summary>
    public EventFile[] EncodeStart(bool hasMask)
    {
        EventFile plain = EncodeBest(Alarm);
        if (!hasMask)
            return [plain with { Name = EventLayout.Alarm }, plain];
        EventFile painted = Encode(EventLayout.Alarm, stream =>
            Jpeg.WriteWithMask(stream, Alarm.Frame!.Picture.View, Mask.ReadRow, Rgb.Alarm));
        EventFile before = Encode(EventLayout.Change, stream => Jpeg.Write(stream, Change.View));
        return [painted, plain, before, EncodeMask(EventLayout.Mask)];
    }

    private static EventFile Encode(string name, Action<Stream> write)
    {
        using MemoryStream stream = new();
        write(stream);
        return new EventFile(name, stream.ToArray());
    }
}
