using System.Numerics;
using Qmod.Vision;

namespace Qmod.Detection.Tests;

/// <summary>Boxes of cells are walked through zones on a grid of 80 by 60.</summary>
public sealed class ZoneFollowerTests : IDisposable
{
    private const int Columns = 80, Rows = 60;
    private static readonly Zone Door = new("door", Rectangle(40, 20, 60, 40));
    private static readonly Box Inside = new(45, 25, 50, 30), Outside = new(30, 25, 35, 30);

    private readonly PlanePool pool = new();
    private readonly ZoneMap map;
    private readonly ZoneFollower follower;
    private readonly Region region;

    public ZoneFollowerTests()
    {
        (map, region) = (new ZoneMap(pool, Columns, Rows), new Region(pool, Columns, Rows));
        follower = new ZoneFollower(map);
    }

    public void Dispose() => pool.Dispose();

    [Fact]
    public void AWireAtAnyAngleCatchesEveryJumpAcrossItAndNoneBesideIt()
    {
        Random random = new(1);
        Box AnyCell() => new Box(0, 0, 1, 1).Shift(random.Next(22, 58), random.Next(12, 48));
        for (int wire = 0; wire < 60; wire++)
        {
            // The first lie along the cells' sides and through their corners.
            (float sine, float cosine) = MathF.SinCos(wire < 8 ? wire * MathF.PI / 4 : random.NextSingle() * MathF.Tau);
            Vector2 centre = new Vector2(40, 30) + (wire < 8 ? default : new Vector2(random.NextSingle(), random.NextSingle()));
            Vector2 along = 29 * new Vector2(cosine, sine), across = new(-sine, cosine);
            Polygon outline = InCells(centre - along, centre + along, centre + along + across / 50, centre - along + across / 50);
            map.Draw([new Zone("any", outline), new Zone("feet", outline) { Part = ZonePart.Feet }]);
            float Side(Box cell) => Vector2.Dot(new Vector2(cell.Left + 0.5f, cell.Top + 0.5f) - centre, across);
            for (int jump = 0; jump < 50; jump++)
            {
                (Box from, Box to) = (AnyCell(), AnyCell());
                Start(from);
                uint zones = See(to, 0).Zones;
                if (Side(from) * Side(to) < 0)
                    Assert.Equal(0b11u, zones);
                else if (Math.Min(Math.Abs(Side(from)), Math.Abs(Side(to))) > 1.5f)
                    Assert.Equal(0u, zones);
            }
        }
    }

    [Fact]
    public void AZoneHasTheCellsThatItCoversAndNoOthers()
    {
        map.Draw([Door, new Zone("speck", InCells(new(10.1f, 5.1f), new(10.3f, 5.1f), new(10.1f, 5.3f)))]);
        for (int cell = 0; cell < Columns * Rows; cell++)
        {
            (int row, int column) = Math.DivRem(cell, Columns);
            uint expected = (column, row) switch { ( >= 40 and < 60, >= 20 and < 40) => 1, (10, 5) => 2, _ => 0 };
            Start(new Box(column, row, column + 1, row + 1));
            Assert.Equal(expected, map.UnderBody(region, default));
        }
    }

    [Fact]
    public void AJumpCountsForOneFrameAndGrowingIsNoJump()
    {
        map.Draw([new Zone("wire", Rectangle(0, 20.2f, 80, 20.4f))]);
        Box head = new(30, 22, 34, 25), body = new(28, 22, 36, 50), above = new(28, 2, 36, 10);
        Start(head);
        Assert.Equal([0u, 0u, 1u, 0u], new[] { body, head, above, above }.Select((box, frame) => See(box, frame).Zones));
    }

    [Fact]
    public void FeetCountWhereTheLegsEnd()
    {
        Zone Ground(string name, int top, int bottom) => new(name, Rectangle(0, top, 80, bottom)) { Part = ZonePart.Feet };
        map.Draw([Ground("lawn", 10, 36), Ground("path", 36, 44), new Zone("any", Rectangle(0, 10, 80, 36))]);
        Box walker = new(30, 15, 36, 40), trunk = walker with { Bottom = 30 };
        Start(walker);
        Assert.Equal(0b110u, See(walker, 0).Zones);
        Assert.Equal(0b110u, See(trunk, 1, moving: walker.Grow(1)).Zones);
        Assert.Equal(0b110u, See(trunk, 2, moving: default(Box)).Zones);
    }

    [Fact]
    public void AStayOutlastsAFlickerStartsAgainAfterAnAbsenceAndIsCompletedInMotion()
    {
        map.Draw([Door with { MinimumStay = TimeSpan.FromSeconds(2) }]);
        Start(Inside);
        (Box Place, double Time)[] visit =
            [(Inside, 0), (Outside, 1), (Outside, 1.1), (Inside, 2.5), (Outside, 3), (Outside, 3.1)];
        Assert.All(visit, step => Assert.Equal(0u, See(step.Place, step.Time).Zones));
        Assert.Equal(0u, See(Inside, 3.5).Zones);
        Assert.Equal(0u, See(Inside, 4.5, moving: default(Box)).Zones);
        Assert.Equal((1u, 1u), Bits(See(Inside, 4.6)));
        Assert.Equal((1u, 0u), Bits(See(default, 4.7)));
    }

    [Fact]
    public void ASmallObjectCountsOnceItIsLargeEnoughAndUntilItLeaves()
    {
        map.Draw([Door with { MinimumSize = 49.0 / (Columns * Rows) }]);
        Start(Inside);
        Assert.Equal(
            [(0u, 0u), (1u, 1u), (1u, 0u), (1u, 0u), (0u, 0u)],
            new[] { Inside, Inside.Grow(1), Inside, Outside, Outside }.Select((box, frame) => Bits(See(box, frame / 10.0))));
    }

    [Theory]
    [InlineData(1, 0, "Right DownRight UpRight")]
    [InlineData(0, 5, "DownRight Down DownLeft")]
    [InlineData(-2, -2, "Left UpLeft Up")]
    [InlineData(-3, 1, "DownLeft Left")]
    [InlineData(0, 0, "")]
    public void ADirectionTakesHeadingsWithin60Degrees(float x, float y, string expected)
    {
        map.Draw([.. Enum.GetValues<ZoneDirection>().Select(way => Door with { Name = $"{way}", Direction = way })]);
        Start(Inside);
        uint zones = See(Inside, 0, heading: new Vector2(x, y)).Zones;
        Assert.Equal(expected, string.Join(' ', map.Zones.Where((_, bit) => (zones >> bit & 1) != 0).Select(zone => zone.Name)));
    }

    [Fact]
    public void AStayGoesOnWhenAReloadNumbersTheZonesAnew()
    {
        Zone slow = Door with { MinimumStay = TimeSpan.FromSeconds(2) };
        map.Draw([slow]);
        Start(Inside);
        See(Inside, 0);
        Zone[] reloaded = [slow with { Name = "new" }, slow];
        follower.Stays.Renumber(map.Zones, reloaded);
        map.Draw(reloaded);
        Assert.Equal(0b10u, See(Inside, 2).Zones);
    }

    private static (uint In, uint Entered) Bits(MovingObject subject) => (subject.Zones, subject.EnteredZones);

    private static Polygon InCells(params Vector2[] corners) =>
        new([.. corners.Select(each => each / new Vector2(Columns, Rows))]);

    private static Polygon Rectangle(float left, float top, float right, float bottom) =>
        InCells(new(left, top), new(right, top), new(right, bottom), new(left, bottom));

    private void Start(Box cells)
    {
        Place(cells);
        follower.Start(region, cells, approach: default);
    }

    private MovingObject See(Box cells, double seconds, Box? moving = null, Vector2 heading = default)
    {
        Place(cells);
        MovingObject subject = new() { Area = (double)cells.Area / (Columns * Rows), IsMoving = !(moving ?? cells).IsEmpty };
        return follower.Follow(subject, region, moving ?? cells, heading, TimeSpan.FromSeconds(seconds));
    }

    private void Place(Box cells)
    {
        region.Share.Clear();
        region.Share.Window(cells).Fill(1);
        region.Measure();
    }
}
