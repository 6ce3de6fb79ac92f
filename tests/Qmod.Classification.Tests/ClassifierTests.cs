using System.Numerics;

namespace Qmod.Classification.Tests;

public class ClassifierTests
{
    private static readonly Box Walker = new(300, 100, 340, 200);

    [Fact]
    public void TheBestBoxIsTheOneThatOnnxRuntimeFinds()
    {
        using Classifier classifier = new();

        ScoredBox best = classifier.FindBoxes(Pictures.Whole(Pictures.Pattern())).ToArray().MaxBy(box => box.Score);

        Assert.Equal(ObjectClass.Person, best.Class);
        Assert.Equal([0.542f, 0.333f, 0.079f, 0.586f, 0.940f], [best.Score, best.From.X, best.From.Y, best.To.X, best.To.Y],
            (expected, actual) => Math.Abs(expected - actual) < 0.005);
    }

    [Fact]
    public void ALookDependsOnItsCropAloneAndAllocatesNothing()
    {
        using Classifier classifier = new();
        Crop figure = Pictures.Whole(Pictures.Pattern()), other = new();
        Look first = classifier.Look(figure);
        byte[] noise = new byte[PixelFormat.Nv12.PackedSize(640, 360)];
        new Random(1).NextBytes(noise);
        MaskRowReader mask = Pictures.MaskOf(Walker);

        long before = GC.GetAllocatedBytesForCurrentThread();
        other.Cut(FrameView.Packed(PixelFormat.Nv12, 640, 360, noise), Walker, mask);
        Look atNoise = classifier.Look(other), again = classifier.Look(figure);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(first, again);
        Assert.NotEqual(first, atNoise);
        Assert.InRange(classifier.PooledBytes, 4e6, 10e6);
    }

    [Fact]
    public void OnlyBoxesThatFitTheMaskCount()
    {
        Crop crop = new();
        crop.Cut(FrameView.Packed(PixelFormat.Grey, 640, 360, new byte[640 * 360]), Walker, Pictures.MaskOf(Walker));
        ScoredBox walker = new(ObjectClass.Person, 0.5f, new Vector2(0.4f, 0.25f), new Vector2(0.6f, 0.75f));
        ScoredBox bystander = new(ObjectClass.Person, 0.9f, new Vector2(0.1f, 0.25f), new Vector2(0.3f, 0.75f));
        ScoredBox carBehind = new(ObjectClass.Vehicle, 0.9f, new Vector2(0.05f, 0.3f), new Vector2(0.95f, 0.7f));
        ScoredBox speck = new(ObjectClass.Animal, 0.9f, new Vector2(0.45f, 0.45f), new Vector2(0.55f, 0.55f));
        ScoredBox scooter = new(ObjectClass.Vehicle, 0.6f, new Vector2(0.35f, 0.5f), new Vector2(0.65f, 0.8f));

        Assert.Equal(new Look(0.5f, 0, 0), Classifier.Judge([bystander, walker, carBehind, speck], crop));
        Assert.Equal(
            new Look(0, 0.6f, 0) { VehicleBox = new Box(290, 150, 350, 210) }, Classifier.Judge([carBehind, scooter], crop));
    }

    [Fact]
    public void ItRefusesAnUncutCropAndUseAfterDisposal()
    {
        Classifier classifier = new();

        Assert.Throws<ArgumentOutOfRangeException>(() => classifier.Look(new Crop()));
        classifier.Dispose();
        Assert.Throws<ObjectDisposedException>(() => classifier.Look(Pictures.Whole(Pictures.Pattern())));
    }

    [Fact]
    public void AHikerScoresAsAPersonUnlessSomethingElseIsWhatMoves()
    {
        const int Width = 480, Height = 270;
        (int status, byte[] pixels) = Programs.Run("ffmpeg", "-nostdin", "-v", "error",
            "-i", Repository.SharedOrSkip("actors/hike/video.mp4"), "-frames:v", "1", "-s", $"{Width}x{Height}",
            "-pix_fmt", "yuv420p", "-f", "rawvideo", "-");
        Assert.Equal(0, status);
        using Classifier classifier = new();
        Look LookAt(Box moving)
        {
            Crop crop = new();
            crop.Cut(FrameView.Packed(PixelFormat.Yuv420, Width, Height, pixels), moving, Pictures.MaskOf(moving));
            return classifier.Look(crop);
        }

        Box hiker = new(235, 80, 305, 240);
        Assert.True(LookAt(hiker) is { Person: > 0.5f, Vehicle: < 0.2f, Animal: < 0.2f });
        Assert.InRange(LookAt(hiker.Shift(-80, 0)).Person, 0, 0.3f);
    }
}
