using System.Numerics;

namespace Qmod.Detection;

/// <summary>Follows one object through the zones, along its way from frame to frame and not only where each shows it.</summary>
internal sealed class ZoneFollower(ZoneMap map)
{
    private Box lastBounds;
    private Vector2 lastFeet;
    private int legRows;

    public ZoneStays Stays { get; } = new();

    /// <summary>The way that a box has moved as a whole. One that only grows or shrinks has not.</summary>
    public static Vector2 Shift(Box from, Box to)
    {
        static int Shared(int first, int second) =>
            first * second <= 0 ? 0 : first > 0 ? Math.Min(first, second) : Math.Max(first, second);
        return new Vector2(
            Shared(to.Left - from.Left, to.Right - from.Right), Shared(to.Top - from.Top, to.Bottom - from.Bottom));
    }

    /// <param name="approach">The way that the object came before its alarm, in cells.</param>
    public void Start(Region region, Box moving, Vector2 approach)
    {
        Stays.Clear();
        MeasureLegs(region, moving);
        (lastBounds, lastFeet) = (region.Bounds.Shift(-(int)approach.X, -(int)approach.Y), FeetOf(region) - approach);
    }

    /// <summary>Call it once a frame.</summary>
    /// <param name="moving">All of its cells that move; empty while it rests.</param>
    /// <param name="heading">Zero if the object is going nowhere.</param>
    /// <returns>The object with its zones.</returns>
    public MovingObject Follow(MovingObject subject, Region region, Box moving, Vector2 heading, TimeSpan time)
    {
        // An object that is out of view stays in the zones where it was last seen.
        if (region.Bounds.IsEmpty)
            return Stays.Update(subject, Stays.Inside, heading, map.Zones, time);
        if (!moving.IsEmpty)
            MeasureLegs(region, moving);
        Vector2 feet = FeetOf(region);
        uint inside = map.Zones.Count == 0
            ? 0
            : map.UnderBody(region, Shift(lastBounds, region.Bounds)) | map.UnderFeet(feet, feet - lastFeet);
        (lastBounds, lastFeet) = (region.Bounds, feet);
        return Stays.Update(subject, inside, heading, map.Zones, time);
    }

    /// <summary>A region often lacks the legs. The cells that move have them, and reach about one row too far.</summary>
    private void MeasureLegs(Region region, Box moving) => legRows = Math.Max(0, moving.Bottom - 1 - region.Bounds.Bottom);

    /// <summary>Under the middle of the lowest quarter, which is steadier than one striding foot.</summary>
    private Vector2 FeetOf(Region region)
    {
        Box bounds = region.Bounds;
        int sum = 0, count = 0;
        for (int row = bounds.Bottom - (bounds.Height + 3) / 4; row < bounds.Bottom; row++)
        {
            for (int column = bounds.Left; column < bounds.Right; column++)
                (sum, count) = region.Holds(column, row) ? (sum + column, count + 1) : (sum, count);
        }

        return new Vector2(MathF.Round((float)sum / Math.Max(count, 1)), bounds.Bottom - 1 + legRows);
    }
}
