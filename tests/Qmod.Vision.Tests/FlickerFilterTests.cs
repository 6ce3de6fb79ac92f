using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class FlickerFilterTests
{
    private const int Width = 160, Height = 90, Frames = 90;

    [Theory]
    [InlineData(2, 0.3)]
    [InlineData(7, 2)]
    public void RollingBandsAreRemovedAndAnObjectIsKept(double bands, double hertz)
    {
        using Samples samples = new(1);
        Func<double, double, double> pattern = samples.Pattern();
        double Scene(int x, int y, int frame) => 0.6 * pattern(x, y) * (frame == Frames && x < 30 && y > 30 ? 0.5 : 1);

        Plane<byte> last = Filter(samples, (x, y, frame) =>
            Scene(x, y, frame) * (1 + 0.25 * Math.Cos(2 * Math.PI * (bands * y / Height - hertz * frame / 15))));

        Each(Width, Height, (x, y) => Assert.Equal(Scene(x, y, Frames), last[x, y], 2 + 0.05 * Scene(x, y, Frames)));
    }

    [Fact]
    public void AMovingViewUnderChangingLightIsLeftAsItIs()
    {
        using Samples samples = new(2);
        Func<double, double, double> pattern = samples.Pattern();
        double Scene(int x, int y, int frame) => pattern(x + frame, y + 5 * Math.Sin(frame)) * (0.5 + 0.005 * frame);
        Plane<byte> last = Filter(samples, Scene), untouched = samples.Picture(Width, Height, (x, y) => Scene(x, y, Frames));
        Each(Width, Height, (x, y) => Assert.Equal(untouched[x, y], last[x, y]));
    }

    private static Plane<byte> Filter(Samples samples, Func<int, int, int, double> scene)
    {
        FlickerFilter filter = new(Height);
        Plane<byte> picture = default;
        for (int frame = 0; frame <= Frames; frame++)
            filter.Apply(picture = samples.Picture(Width, Height, (x, y) => scene(x, y, frame)), 1f / 15);
        return picture;
    }
}
