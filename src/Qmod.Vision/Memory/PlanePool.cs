namespace Qmod.Vision;

/// <summary>Hands out zeroed native planes at start-up and frees them together. Nothing is returned one by one.</summary>
public sealed unsafe class PlanePool : IDisposable
{
    /// <summary>Rows are padded to a multiple of this many elements: one vector of bytes.</summary>
    public const int RowQuantum = 16;

    private const int CacheLine = 64;
    private const int LeastChunk = 1 << 20;

    private readonly List<(nint Start, long Length)> chunks = [];
    private long spare;

    /// <summary>Native memory taken so far.</summary>
    public long Bytes { get; private set; }

    public static int PaddedWidth(int width) => (width + RowQuantum - 1) & -RowQuantum;

    public Plane<T> Take<T>(int width, int height, int border = 0) where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegative(border);

        // Rows start on a vector's boundary, as a load that crosses one takes longer.
        int lanes = Math.Max(1, RowQuantum / sizeof(T)), margin = (border + lanes - 1) / lanes * lanes;
        int stride = PaddedWidth(width) + (2 * border + lanes - 1) / lanes * lanes;
        // A spare row and vector at the end let the last row's final load overrun like any other's.
        long elements = (long)stride * (height + 2 * border + 1) + 2 * RowQuantum + margin;
        nint block = TakeBlock(elements * sizeof(T));
        Bytes += elements * sizeof(T);
        return new Plane<T>((T*)block + RowQuantum + border * stride + margin, width, height, stride, border);
    }

    public void Dispose()
    {
        foreach ((nint start, long length) in chunks)
            Pages.Free(start, length);
        chunks.Clear();
        spare = 0;
    }

    private nint TakeBlock(long bytes)
    {
        bytes = (bytes + CacheLine - 1) & -CacheLine;
        if (bytes > spare)
        {
            long length = Math.Max(LeastChunk, bytes);
            chunks.Add((Pages.Take(length), length));
            spare = length;
        }

        spare -= bytes;
        return chunks[^1].Start + (nint)(chunks[^1].Length - spare - bytes);
    }
}
