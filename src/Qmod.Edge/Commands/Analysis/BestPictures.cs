using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary>Keeps each object's best frame in a recording, and saves it when the object's event ends.</summary>
internal sealed class BestPictures
{
    private readonly Dictionary<int, (ViewRating Rating, FrameBuffer Frame, string Path)> open = [];
    private readonly Stack<FrameBuffer> spare = [];

    public void Begin(int objectId, string path, in FrameView frame)
    {
        FrameBuffer buffer = spare.Count > 0 ? spare.Pop() : new FrameBuffer();
        buffer.CopyFrom(frame);
        open[objectId] = (new ViewRating(), buffer, path);
    }

    public void Consider(ReadOnlySpan<MovingObject> objects, in FrameView frame)
    {
        foreach (MovingObject subject in objects)
        {
            if (!open.TryGetValue(subject.Id, out var best) || !best.Rating.IsBetter(subject, frame))
                continue;
            best.Rating.Keep();
            best.Frame.CopyFrom(frame);
        }
    }

    public void End(int objectId)
    {
        if (!open.Remove(objectId, out var best))
            return;
        using (FileStream file = OutputFile.Jpeg.Create(best.Path))
            Jpeg.Write(file, best.Frame.View);
        spare.Push(best.Frame);
    }

    public void EndAll()
    {
        foreach (int objectId in open.Keys.ToArray())
            End(objectId);
    }
}
