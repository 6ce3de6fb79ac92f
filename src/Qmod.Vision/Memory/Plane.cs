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

    /// <summary>A view of part of this plane. Its border is the pixels around it, which it must not extend or clear.</summary>
    public Plane<T> Window(Box box) => new(Row(box.Top) + box.Left, box.Width, box.Height, Stride, Border);

    /// <summary>This plane's memory as a smaller plane with a border of its own.</summary>
    public Plane<T> Resized(int width, int height) => new(Origin, width, height, Stride, Border);

    public void Fill(T value)
    {
        for (int y = 0; y < Height; y++)
            RowSpan(y).Fill(value);
    }

    public void Clear() => Fill(default);

    public void CopyTo(Plane<T> destination)
    {
        for (int y = 0; y < Height; y++)
            RowSpan(y).CopyTo(destination.RowSpan(y));
    }

    /// <summary>Repeats the outermost pixels into the border, so that filters and warps need no edge cases.</summary>
    public void ExtendBorder()
    {
        int right = PlanePool.PaddedWidth(Width) - Width + Border;
        for (int y = 0; y < Height; y++)
        {
            T* row = Row(y);
            new Span<T>(row - Border, Border).Fill(row[0]);
            new Span<T>(row + Width, right).Fill(row[Width - 1]);
        }

        for (int y = 1; y <= Border; y++)
        {
            RowWithBorder(0).CopyTo(RowWithBorder(-y));
            RowWithBorder(Height - 1).CopyTo(RowWithBorder(Height - 1 + y));
        }
    }

    /// <summary>Zeroes the border and the slack, so that sums and stencils see nothing beyond the edge.</summary>
    public void ClearBorder()
    {
        for (int y = 0; y < Height; y++)
        {
            Span<T> row = RowWithBorder(y);
            row[..Border].Clear();
            row[(Border + Width)..].Clear();
        }

        for (int y = 1; y <= Border; y++)
        {
            RowWithBorder(-y).Clear();
            RowWithBorder(Height - 1 + y).Clear();
        }
    }

    private Span<T> RowWithBorder(int y) => new(Row(y) - Border, PlanePool.PaddedWidth(Width) + 2 * Border);
}
