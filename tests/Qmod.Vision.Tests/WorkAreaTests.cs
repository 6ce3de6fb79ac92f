using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class WorkAreaTests
{
    [Fact]
    public void ItHoldsEveryMarkedCellWithItsNeighboursAtEveryLevel() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> marks = samples.Grid(width, 4 * height, (_, _) => samples.Random.Next(60) == 0 ? 1 : 0);
        marks.ClearBorder();
        WorkArea area = new(marks.Width, marks.Height);

        area.Enclose(marks);

        Assert.All(area.Bands.ToArray(), band => Assert.Equal(0, band.Left % 4));
        Each(marks.Width, marks.Height, (x, y) =>
        {
            Box near = new Box(x, y, x + 1, y + 1).Grow(2).Intersect(new Box(0, 0, marks.Width, marks.Height));
            bool isNeeded = false;
            Each(near.Width, near.Height, (right, down) => isNeeded |= marks[near.Left + right, near.Top + down] > 0);
            for (int halvings = 0; halvings < 3 && isNeeded; halvings++)
            {
                Box cell = new Box(0, 0, 1, 1).Shift(x >> halvings, y >> halvings);
                Assert.Equal(cell, area.Within(cell with { Left = 0, Right = marks.Width }, halvings).Intersect(cell));
            }
        });
    });

    [Fact]
    public void TwoMarksInDifferentBandsLeaveTheRestOut()
    {
        using Samples samples = new(1);
        WorkArea area = new(80, 16);
        area.Enclose(samples.Grid(80, 16, (x, y) => (x, y) is (10, 0) or (70, 15) ? 1 : 0));
        Assert.Equal([new Box(8, 0, 16, 3), default, default, new Box(68, 13, 76, 16)], area.Bands.ToArray());
    }
}
