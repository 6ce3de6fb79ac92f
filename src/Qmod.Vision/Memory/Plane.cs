using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>A two-dimensional array in a <see cref="PlanePool"/>. Copying a plane shares its pixels.</summary>
/// <remarks>
/// Every row is followed by slack, so a kernel may read and write whole vectors up to the width rounded up to
/// <see cref="PlanePool.RowQuantum"/> and needs no tail loop. <see cref="Border"/> more pixels are addressable on each side.
/// </remarks>
public readonly unsafe struct Plane<T> where T : unmanaged
{
    internal Plane(T* origin, int width, int height, int stride, int border)
    {
        Origin = origin;
        Width = width;
        Height = height;
        Stride = stride;
        Border = border;
    }

    public T* Origin { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Elements from one row to the next.</summary>
    public int Stride { get; }

    public int Border { get; }

    public ref T this[int x, int y]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Origin[y * Stride + x];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Row(int y) => Origin + y * Stride;

    public Span<T> RowSpan(int y) => new(Row(y), Width);

    public void Fill(T value) => new Span<T>(Origin, Height * Stride).Fill(value);

    public void Clear() => new Span<T>(Origin, Height * Stride).Clear();

    public void CopyTo(Plane<T> destination)
    {
        for (int y = 0; y < Height; y++)
            RowSpan(y).CopyTo(destination.RowSpan(y));
    }

    /// <summary>Repeats the outermost pixels into the border, so that filters and warps need no edge cases.</summary>
    public void ExtendBorder()
    {
        for (int y = 0; y < Height; y++)
        {
            T* row = Row(y);
            new Span<T>(row - Border, Border).Fill(row[0]);
            new Span<T>(row + Width, Stride - Width - Border).Fill(row[Width - 1]);
        }

        ReadOnlySpan<T> top = new(Row(0) - Border, Stride), bottom = new(Row(Height - 1) - Border, Stride);
        for (int y = 1; y <= Border; y++)
        {
            top.CopyTo(new Span<T>(Row(-y) - Border, Stride));
            bottom.CopyTo(new Span<T>(Row(Height - 1 + y) - Border, Stride));
        }
    }
}
