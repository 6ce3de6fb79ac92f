using System.Numerics;

namespace Qmod.Detection;

/// <summary>Cells that have travelled together against the background: Algorithm 1's initial region.</summary>
/// <param name="Members">The bits that mark its cells in <see cref="FlowClustering.Labels"/>.</param>
/// <param name="Strength">Its cells' summed salience.</param>
internal readonly record struct Cluster(int Members, Box Cells, int Size, float Strength, Vector2 Travel)
{
    /// <summary>
    /// Grows with size, but more slowly than with salience, so that a wide ripple does not outrank a small object.
    /// </summary>
    public float Promise => Strength / MathF.Sqrt(Size);

    public Cluster Join(in Cluster other) => new(
        Members | other.Members, Cells.Union(other.Cells), Size + other.Size, Strength + other.Strength,
        Vector2.Lerp(Travel, other.Travel, other.Strength / (Strength + other.Strength)));
}
