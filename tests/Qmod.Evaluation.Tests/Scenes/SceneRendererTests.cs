using System.Numerics;
using Qmod.Scenes;

namespace Qmod.Evaluation.Tests;

public class SceneRendererTests
{
    private static readonly Scene Small = new() { Width = 160, Height = 120, Noise = 0 };

    public static TheoryData<string> EffectNames => [.. SceneCatalog.Effects.Except(["still", "drops", "repeats", "frozen"])];

    [Fact]
    public void FramesDependOnTheSeedAndNotOnTheOrderOfDrawing()
    {
        Scene scene = SceneCatalog.Create("parked-shake+foliage+water+rain+insects", seed: 3);
        SceneRenderer first = new(scene), second = new(scene), other = new(scene with { Seed = 4 });
        second.Render(90);

        Assert.Equal(Luma(first, 70), Luma(second, 70));
        Assert.NotEqual(Luma(first, 70), Luma(other, 70));
    }

    [Theory]
    [MemberData(nameof(EffectNames))]
    public void EveryEffectChangesThePictureAndNotTheMask(string effect)
    {
        SceneRenderer renderer = new(Small with { Effects = SceneCatalog.Create($"quiet-{effect}").Effects });

        Assert.NotEqual(Luma(new SceneRenderer(Small), 62), Luma(renderer, 62));
        Assert.DoesNotContain((byte)255, Mask(renderer, 62));
        Assert.Null(renderer.ChangeFrame);
    }

    [Fact]
    public void DrawingAllocatesNothing()
    {
        string everything = "shadow-" + string.Join('+', SceneCatalog.Effects.Except(["frozen", "covered"]));
        SceneRenderer renderer = new(SceneCatalog.Create(everything) with { Width = 97, Height = 61 });
        byte[] mask = new byte[97 * 61];
        renderer.Render(55);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int frame = 40; frame < 80; frame++)
        {
            renderer.Render(frame);
            renderer.CopyMask(mask);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData(0.25, 0)]
    [InlineData(0.6, 100_000_000)]
    public void APanShiftsThePictureByItsSubPixelSpeed(double pixelsPerFrame, long frame)
    {
        SceneRenderer renderer = new(new Scene { Noise = 0, Effects = [new Pan((float)(30 * pixelsPerFrame))] });
        byte[] before = Luma(renderer, frame), after = Luma(renderer, frame + 1);

        // One least-squares step, with a gradient accurate enough for detail a few pixels across.
        double product = 0, energy = 0;
        for (int i = 0; i < before.Length; i++)
        {
            if (i % 320 is < 2 or >= 318)
                continue;
            double Across(int reach) => (before[i + reach] + after[i + reach] - before[i - reach] - after[i - reach]) / 2.0;
            double gradient = (8 * Across(1) - Across(2)) / 12;
            product += gradient * (after[i] - before[i]);
            energy += gradient * gradient;
        }

        Assert.InRange(product / energy, 0.85 * pixelsPerFrame, 1.2 * pixelsPerFrame);
    }

    [Theory]
    [InlineData(ObjectShape.Blob)]
    [InlineData(ObjectShape.Vehicle)]
    [InlineData(ObjectShape.Walker)]
    public void TheMaskHasTheObjectsSizeAndCoversWhatItChanges(ObjectShape shape)
    {
        Scene empty = new() { Noise = 0 };
        SceneRenderer renderer = new(
            empty with { Objects = [new SceneObject { Size = 0.05f, Shape = shape, Textured = false }] });
        byte[] mask = Mask(renderer, 70), with = Luma(renderer, 70), without = Luma(new SceneRenderer(empty), 70);

        Assert.InRange(mask.Count(value => value == 255) / (double)mask.Length, 0.04, 0.06);
        int[] changed = [.. Enumerable.Range(0, mask.Length).Where(i => Math.Abs(with[i] - without[i]) > 12)];
        Assert.InRange(changed.Count(i => mask[i] == 255) / (double)changed.Length, 0.85, 1);
    }

    [Fact]
    public void AShadowDarkensThePictureButStaysOutOfTheMask()
    {
        SceneRenderer plain = new(Small with { Objects = [new()] });
        SceneRenderer shaded = new(Small with { Objects = [new() { Shadow = true }] });

        Assert.Equal(Mask(plain, 70), Mask(shaded, 70));
        Assert.True(Luma(shaded, 70).Sum(value => value) < Luma(plain, 70).Sum(value => value));
    }

    [Theory]
    [InlineData(false, 30, 61, 61)]
    [InlineData(false, 5, 11, 11)]
    [InlineData(true, 30, 61, 63)]
    [InlineData(true, 60, 121, 125)]
    public void TheChangeFrameIsTheFirstWithAMask(bool enters, double rate, long earliest, long latest)
    {
        SceneRenderer renderer = new(Small with { FrameRate = rate, Frames = 200, Objects = [new() { Enters = enters }] });

        long change = Assert.NotNull(renderer.ChangeFrame);
        Assert.InRange(change, earliest, latest);
        Assert.DoesNotContain((byte)255, Mask(renderer, change - 1));
        Assert.Contains((byte)255, Mask(renderer, change));
        Assert.Equal(Luma(renderer, 0), Luma(renderer, earliest - 1));
    }

    [Fact]
    public void ObjectsStartAndStopEachInItsOwnTime()
    {
        SceneRenderer renderer = new(Small with
        {
            Objects =
            [
                new() { Start = 0, Stop = 0.5 },
                new() { Start = 1, Stop = 2, Position = new Vector2(0.6f, 0.3f) },
                new() { Start = 99, Enters = true },
            ],
        });

        Assert.Equal([0, 31, null], renderer.ChangeFrames);
        Assert.Equal(Luma(renderer, 60), Luma(renderer, 100));
        Assert.NotEqual(Luma(renderer, 59), Luma(renderer, 60));
    }

    [Fact]
    public void DroppedFramesLeaveGapsAndRepeatedOnesAreExactCopies()
    {
        Scene noisy = Small with { Noise = 2 };
        SceneRenderer drops = new(noisy with { Effects = [new DroppedFrames(Every: 10, Count: 5)] });
        SceneRenderer repeats = new(noisy with { Effects = [new RepeatedFrames(Every: 6), new Frozen(At: 1, Length: 1)] });

        Assert.Equal((0.3, 0.5), (drops.TimeOf(9).TotalSeconds, drops.TimeOf(10).TotalSeconds));
        Assert.Equal(Luma(repeats, 4), Luma(repeats, 5));
        Assert.NotEqual(Luma(repeats, 5), Luma(repeats, 6));
        Assert.Equal(Luma(repeats, 30), Luma(repeats, 59));
        Assert.NotEqual(Luma(repeats, 59), Luma(repeats, 60));
    }

    [Fact]
    public void NoiseHasTheStatedStrength()
    {
        byte[] clean = Luma(new SceneRenderer(Small), 0), noisy = Luma(new SceneRenderer(Small with { Noise = 4 }), 0);

        Assert.InRange(Math.Sqrt(clean.Zip(noisy, (a, b) => Math.Pow(a - b, 2)).Average()), 3.6, 4.4);
    }

    [Fact]
    public void EveryKindWithAnObjectShowsItSoonAfterItStarts()
    {
        foreach (string kind in SceneCatalog.Kinds.Where(kind => !kind.StartsWith("quiet", StringComparison.Ordinal)))
        {
            SceneRenderer renderer = new(SceneCatalog.Create(kind, seed: 5));
            double late = renderer.TimeOf(Assert.NotNull(renderer.ChangeFrame)).TotalSeconds - renderer.Scene.Objects[0].Start;
            Assert.True(late is >= 0 and < 0.6, $"{kind} shows its object {late} s after it starts");
        }
    }

    private static byte[] Luma(SceneRenderer renderer, long frame) => renderer.Render(frame).First.Bytes.ToArray();

    private static byte[] Mask(SceneRenderer renderer, long frame)
    {
        byte[] mask = new byte[renderer.Scene.Width * renderer.Scene.Height];
        renderer.Render(frame);
        renderer.CopyMask(mask);
        return mask;
    }
}
