using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>The places in a picture where a patch may lie, counted from the furthest that it may hang over the edge.</summary>
internal readonly unsafe struct SearchArea(Plane<byte> picture)
{
    private const int Overhang = 6;

    public byte* Origin { get; } = picture.Row(-Overhang) - Overhang;

    public int Stride { get; } = picture.Stride;

    public int LastX { get; } = picture.Width - PatchRow.Side + 2 * Overhang;

    public int LastY { get; } = picture.Height - PatchRow.Side + 2 * Overhang;

    /// <summary>The place of an unmoved patch, along either axis.</summary>
    [MethodImpl(Lanes.Inline)]
    public static int Home(int cell) => cell * Cells.Side - PatchRow.Margin + Overhang;
}
