using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Service.Tests;

public sealed class SnapshotTests
{
    [Fact]
    public void EachPictureShowsItsOwnFrameInTheMemoryOfTheLast()
    {
        SceneRenderer renderer = new(new Scene { Seed = 3, Objects = [new SceneObject { Start = 0.3 }] });
        using Detector busy = new(320, 240, new DetectorSettings()), idle = new(320, 240, new DetectorSettings());
        int frame = 0;
        for (; frame < 60 && busy.Objects.IsEmpty; frame++)
            busy.Process(renderer.Render(frame), renderer.TimeOf(frame));
        (Snapshot snapshot, RgbImage image) = (new(), new());
        Assert.True(snapshot.TryTake(busy, renderer.Render(frame - 1)));
        Assert.True(snapshot.DrawOn(image).Pixels.IndexOf([Rgb.Alarm.Red, Rgb.Alarm.Green, Rgb.Alarm.Blue]) >= 0);

        FrameView empty = renderer.Render(0);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.True(snapshot.TryTake(idle, empty));
        snapshot.DrawOn(image);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 320 * 240 / 4);
        Assert.Equal(RgbImage.From(empty).Pixels, image.Pixels);
    }
}
