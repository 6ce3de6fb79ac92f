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
            Fill(Row(y), Width, value);
    }

    public void Clear() => Fill(default);

    /// <summary>The two must not overlap.</summary>
    public void CopyTo(Plane<T> destination)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Width, Width);
        for (int y = 0; y < Height; y++)
            Copy(Row(y), Width, destination.Row(y));
    }

    /// <summary>Repeats the outermost pixels into the border, so that filters and warps need no edge cases.</summary>
    public void ExtendBorder()
    {
        (int width, int border, int right) = (Width, Border, PlanePool.PaddedWidth(Width) - Width + Border);
        for (int y = 0; y < Height; y++)
        {
            T* row = Row(y);
            Fill(row - border, border, row[0]);
            Fill(row + width, right, row[width - 1]);
        }

        for (int y = 1; y <= border; y++)
        {
            Copy(Row(0) - border, border + width + right, Row(-y) - border);
            Copy(Row(Height - 1) - border, border + width + right, Row(Height - 1 + y) - border);
        }
    }

    /// <summary>Zeroes the border and the slack, so that sums and stencils see nothing beyond the edge.</summary>
    public void ClearBorder()
    {
        (int width, int border, int right) = (Width, Border, PlanePool.PaddedWidth(Width) - Width + Border);
        for (int y = 0; y < Height; y++)
        {
            Fill(Row(y) - border, border, default);
            Fill(Row(y) + width, right, default);
        }

        for (int y = 1; y <= border; y++)
        {
            Fill(Row(-y) - border, border + width + right, default);
            Fill(Row(Height - 1 + y) - border, border + width + right, default);
        }
    }

    // Rows are so short that a call to the runtime's own fill or copy costs more than the work. The last vector may overlap.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fill(T* to, nint count, T value)
    {
        if (!Vector128<T>.IsSupported || count < Vector128<T>.Count)
        {
            for (nint at = 0; at < count; at++)
                to[at] = value;
            return;
        }

        Vector128<T> values = Vector128.Create(value);
        T* last = to + count - Vector128<T>.Count;
        for (; to < last; to += Vector128<T>.Count)
            values.Store(to);
        values.Store(last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(T* from, nint count, T* to)
    {
        nint last = count * sizeof(T) - 2 * Vector128<byte>.Count;
        if (last < 0)
        {
            for (nint at = 0; at < count; at++)
                to[at] = from[at];
            return;
        }

        for (nint at = 0; at < last; at += 2 * Vector128<byte>.Count)
            CopyTwoVectors((byte*)from + at, (byte*)to + at);
        CopyTwoVectors((byte*)from + last, (byte*)to + last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTwoVectors(byte* from, byte* to)
    {
        Vector128<byte> first = Vector128.Load(from), second = Vector128.Load(from + Vector128<byte>.Count);
        first.Store(to);
        second.Store(to + Vector128<byte>.Count);
    }
}
