namespace Qmod.Capture.Tests;

public class DrawingTests
{
    private static readonly Rgb Black = new(0, 0, 0), Green = new(0, 240, 0);

    private readonly RgbImage image = RgbImage.From(FrameView.Packed(PixelFormat.Grey, 20, 10, new byte[200]));

    [Fact]
    public void AMaskIsTintedInsideAndSolidOnItsOutline()
    {
        image.DrawMask((y, row) =>
        {
            row.Clear();
            row[5..10].Fill(y is >= 2 and < 8 ? (byte)1 : (byte)0);
        }, Green);

        Assert.Equal(
            [Black, Green, new Rgb(0, 90, 0), Green, Black], [image[4, 4], image[5, 4], image[7, 4], image[7, 7], image[7, 8]]);
    }

    [Fact]
    public void AnOutlineOnOrBeyondTheEdgeStaysVisible()
    {
        image.DrawPolygon([new(0, 0), new(1, 0), new(1, 1), new(-3, 7)], Green);

        Assert.Equal([Green, Green, Green, Green, Black], [image[9, 0], image[19, 5], image[9, 9], image[0, 5], image[9, 5]]);
    }
}
