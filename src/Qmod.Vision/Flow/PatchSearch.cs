using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Chooses among rival displacements for one patch, each judged at its nearest whole pixel.</summary>
internal unsafe struct PatchSearch
{
    /// <summary>What a pixel of departure from the first guess costs, in summed texture levels. It settles ties.</summary>
    private const int DeparturePenalty = 12;

    private readonly Patch patch;
    private readonly byte* origin;
    private readonly nint stride;
    private readonly Vector128<float> home, limit;
    private readonly int expectedX, expectedY;
    private Vector128<float> shift;
    private int atX, atY, distance;

    [MethodImpl(Lanes.Inline)]
    public PatchSearch(in Patch patch, in SearchArea area, int column, int row, float guessX, float guessY)
    {
        this.patch = patch;
        origin = area.Origin;
        stride = area.Stride;
        home = Pair(SearchArea.Home(column), SearchArea.Home(row));
        limit = Pair(area.LastX, area.LastY);
        shift = Pair(guessX, guessY);
        Vector128<int> pixel = Nearest(shift);
        atX = expectedX = pixel[0];
        atY = expectedY = pixel[1];
        distance = patch.Distance(origin + atY * stride + atX, stride);
    }

    public readonly float X => shift[0];

    public readonly float Y => shift[1];

    /// <summary>Whether a rival has beaten the first guess.</summary>
    public readonly bool HasMoved => atX != expectedX || atY != expectedY;

    public readonly float MeanDistance => distance * (1f / (PatchRow.Side * PatchRow.Side));

    [MethodImpl(Lanes.Inline)]
    public void Try(float x, float y)
    {
        Vector128<int> pixel = Nearest(Pair(x, y));
        int column = pixel[0], row = pixel[1];
        if (((column ^ atX) | (row ^ atY)) != 0 && Improves(column, row))
            shift = Pair(x, y);
    }

    [MethodImpl(Lanes.Inline)]
    public void LookAround(int reach)
    {
        int firstX = Math.Max(atX - reach, 0), lastX = Math.Min(atX + reach, (int)limit[0]);
        for (int row = Math.Max(atY - reach, 0), lastY = Math.Min(atY + reach, (int)limit[1]); row <= lastY; row++)
        {
            for (int column = firstX; column <= lastX; column++)
            {
                if (Improves(column, row))
                    shift = Pair(column, row) - home;
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Pair(float x, float y) => Vector128.CreateScalar(x).WithElement(1, y);

    [MethodImpl(Lanes.Inline)]
    private static int Magnitude(int value) => (value ^ value >> 31) - (value >> 31);

    [MethodImpl(Lanes.Inline)]
    private readonly Vector128<int> Nearest(Vector128<float> displacement) =>
        Vector128.ConvertToInt32Native(Lanes.Clamp(home + displacement, default, limit) + Vector128.Create(0.5f));

    [MethodImpl(Lanes.Inline)]
    private bool Improves(int column, int row)
    {
        int cost = patch.Distance(origin + row * stride + column, stride);
        if (cost >= distance)
            return false;
        cost += DeparturePenalty * Math.Min(8, 1 + Magnitude(column - expectedX) + Magnitude(row - expectedY));
        if (cost >= distance)
            return false;
        distance = cost;
        atX = column;
        atY = row;
        return true;
    }
}
