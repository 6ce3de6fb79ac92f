using System.Numerics;

namespace Qmod.Classification.Tests;

public class CropTests
{
    [Theory]
    [InlineData(300, 100, 340, 200, 220, 50, 420, 250)]
    [InlineData(0, 0, 40, 100, 0, 0, 200, 200)]
    [InlineData(636, 356, 640, 360, 576, 296, 640, 360)]
    [InlineData(200, 50, 450, 300, 75, 0, 575, 360)]
    [InlineData(0, 0, 0, 0, 0, 0, 64, 64)]
    public void ItSurroundsTheObjectWithinTheFrame(int left, int top, int right, int bottom, int x0, int y0, int x1, int y1) =>
        Assert.Equal(new Box(x0, y0, x1, y1), Crop.Around(new Box(left, top, right, bottom), 640, 360));

    [Fact]
    public void TheMaskIsInThePicturesCoordinates()
    {
        Crop crop = new();
        Box box = new(900, 500, 1140, 740);

        crop.Cut(FrameView.Packed(PixelFormat.Grey, 1920, 1080, new byte[1920 * 1080]), box, Pictures.MaskOf(box));

        Assert.Equal((1, 1), crop.Mask.Overlap(new Vector2(0.25f), new Vector2(0.75f)));
        Assert.Equal((0.25f, 1), crop.Mask.Overlap(new Vector2(-1), new Vector2(2)));
        Assert.Equal((1, 0.5f), crop.Mask.Overlap(new Vector2(0.25f), new Vector2(0.5f, 0.75f)));
        Assert.Equal((0, 0), crop.Mask.Overlap(new Vector2(2), new Vector2(3)));
    }
}
