using System.Numerics;

namespace Qmod.Detection;

/// <summary>Neighbouring cells that look like an object and travel together: Algorithm 1's initial region.</summary>
/// <param name="Members">The bits that mark its cells in <see cref="FlowClustering.Labels"/>.</param>
/// <param name="Strength">Its cells' summed weight.</param>
/// <param name="Centre">In cells.</param>
internal readonly record struct Cluster(int Members, Box Cells, int Size, float Strength, Vector2 Centre, Vector2 Travel)
{
    /// <summary>The box leaves this many cells around the cluster: room to grow, and background to compare with.</summary>
    private const int BoxMargin = 4;

    public Cluster Join(in Cluster other)
    {
        float share = other.Strength / (Strength + other.Strength);
        return new Cluster(Members | other.Members, Cells.Union(other.Cells), Size + other.Size, Strength + other.Strength,
            Portable.Lerp(Centre, other.Centre, share), Portable.Lerp(Travel, other.Travel, share));
    }

    /// <summary>The cells to work on, in whole vectors, so that no kernel writes outside them.</summary>
    public Box WorkingBox(Box whole, int extraMargin = 0)
    {
        Box grown = Cells.Grow(BoxMargin + extraMargin + (int)MathF.Sqrt(Size) / 8);
        return (grown with { Left = grown.Left & -4, Right = grown.Right + 3 & -4 }).Intersect(whole);
    }
}
