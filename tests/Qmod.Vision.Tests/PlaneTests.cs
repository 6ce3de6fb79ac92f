namespace Qmod.Vision.Tests;

public class PlaneTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(17, 5)]
    public void BorderRepeatsTheNearestPixel(int width, int height)
    {
        using PlanePool pool = new();
        Plane<short> plane = pool.Take<short>(width, height, border: 3);
        for (int i = 0; i < width * height; i++)
            plane[i % width, i / width] = (short)(i + 1);

        plane.ExtendBorder();

        for (int y = -3; y < height + 3; y++)
        {
            for (int x = -3; x < width + 3; x++)
                Assert.Equal(Math.Clamp(y, 0, height - 1) * width + Math.Clamp(x, 0, width - 1) + 1, plane[x, y]);
        }
    }
}
