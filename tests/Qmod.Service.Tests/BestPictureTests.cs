using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service.Tests;

public sealed class BestPictureTests
{
    private const int Side = 100;

    [Theory]
    [InlineData(0, 30, 40, false)]
    [InlineData(40, 30, 40, true)]
    [InlineData(40, 30, 10, false)]
    [InlineData(40, 15, 40, false)]
    public void AViewIsBetterIfItIsWholeLargerAndAsSharp(int left, int size, int contrast, bool isBetter)
    {
        ViewRating rating = new();
        bool Rate(int left, int size, int contrast) => rating.IsBetter(
            new(1, 0, default, 40, new Box(left, 40, left + size, 40 + size), size * size / 1e4, 0) { IsMoving = true },
            FrameView.Packed(PixelFormat.Grey, Side, Side,
                [.. Enumerable.Range(0, Side * Side).Select(at => (byte)((at + at / Side) % 2 * contrast))]));
        Rate(40, 20, 40);
        rating.Keep();

        Assert.False(Rate(left, size, contrast), "One frame alone is no proof of a larger object.");
        Assert.Equal(isBetter, Rate(left, size, contrast));
    }

    [Fact]
    public void AnObjectThatEntersIsSavedUnpaintedOnceItIsWhollyInView()
    {
        using ServiceBench bench = new();
        Scene quiet = ServiceBench.Quiet(70);
        SceneObject visitor = new() { Start = 1, Position = new(-0.2f, 0.6f), Velocity = new(90, 0), Size = 0.08f };
        bench.Play(quiet with { Objects = [visitor] });

        (EventRecord record, string folder) = Assert.Single(bench.Saved);
        string path = Path.Combine(folder, record.Files.Best!);
        Assert.Equal((0, 128), (record.Box!.X, ImageFile.ReadGrey(path).Width));
        Assert.Equal(File.ReadAllBytes(path), bench.Notices.Last().Best.ToArray());

        // The object has left the edge, where the alarm's own frame has it.
        File.WriteAllBytes(bench.Scratch["first.jpg"], bench.Notices.First().Best.ToArray());
        (byte[] first, byte[] best) = (ImageFile.ReadGrey(bench.Scratch["first.jpg"]).Pixels, ImageFile.ReadGrey(path).Pixels);
        int[] changed =
            [.. Enumerable.Range(0, best.Length).Where(at => Math.Abs(first[at] - best[at]) > 30).Select(at => at % 128)];
        Assert.InRange(changed.Max(), record.Box.Width + 4, 125);
    }
}
