using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class ResamplingTests
{
    [Fact]
    public void DoublingIsBilinear() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> small = samples.Picture((width + 1) / 2, (height + 1) / 2), large = samples.Picture(width, height);
        Resampling.Double(small, large);
        Each(width, height, (x, y) =>
            Assert.Equal(Math.Floor(Bilinear(small, x / 2.0 - 0.25, y / 2.0 - 0.25) + 0.5), large[x, y]));
    });

    [Fact]
    public void CellsHoldTheMeanOfTheirPixels() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> picture = samples.Picture(4 * width, 4 * height);
        Plane<float> cells = samples.Grid(width, height);
        Resampling.ToCells(picture, cells);
        Each(width, height, (x, y) =>
        {
            int sum = 0;
            Each(4, 4, (i, j) => sum += picture[4 * x + i, 4 * y + j]);
            Assert.Equal(sum / (255.0 * 16), cells[x, y], 1e-6);
        });

        Resampling.HalfSizeToCells(picture, cells);
        Each(width, height, (x, y) => Assert.Equal(Bilinear(picture, 2 * x + 0.5, 2 * y + 0.5) / 255, cells[x, y], 1e-6));

        Resampling.ToFloats(picture, cells);
        Each(width, height, (x, y) => Assert.Equal(picture[x, y] / 255.0, cells[x, y], 1e-6));
    });

    [Fact]
    public void PixelsTakeTheirCellsValueSaturated() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> picture = samples.Picture(4 * width, 4 * height);
        Plane<float> cells = samples.Grid(width, height, range: 1.5f);
        Resampling.FromCells(cells, picture);
        Each(4 * width, 4 * height, (x, y) => Assert.Equal((int)(Math.Clamp(cells[x / 4, y / 4], 0, 1) * 255), picture[x, y]));
    });
}
