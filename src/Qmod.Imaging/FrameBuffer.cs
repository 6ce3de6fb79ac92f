using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>An owned, unpadded frame. It allocates only when it has to grow.</summary>
public sealed class FrameBuffer
{
    private byte[] bytes = [];
    private bool mayRepeat;

    public PixelFormat Format { get; private set; }

    public int Width { get; private set; }

    public int Height { get; private set; }

    public bool IsFullRange { get; private set; }

    public bool IsEmpty => Width == 0;

    /// <summary>The frame, valid until the buffer is next filled.</summary>
    public FrameView View =>
        FrameView.Packed(Format, Width, Height, bytes) with { IsFullRange = IsFullRange, MayRepeat = mayRepeat };

    public void CopyFrom(in FrameView frame)
    {
        Span<byte> rest = Reset(frame.Format, frame.Width, frame.Height, frame.IsFullRange);
        mayRepeat = frame.MayRepeat;
        for (int plane = 0; plane < Format.PlaneCount(); plane++)
        {
            PlaneView source = frame[plane];
            int rowBytes = Format.RowBytes(plane, Width), rows = Format.Rows(plane, Height);
            for (int y = 0; y < rows; y++, rest = rest[rowBytes..])
                source.Row(y, rowBytes).CopyTo(rest);
        }
    }

    /// <summary>Gives the buffer a new shape, and returns its bytes for the caller to fill.</summary>
    public Span<byte> Reset(PixelFormat format, int width, int height, bool isFullRange = false)
    {
        int size = format.PackedSize(width, height);
        if (bytes.Length < size)
            bytes = new byte[size];
        (Format, Width, Height, IsFullRange, mayRepeat) = (format, width, height, isFullRange, false);
        return bytes.AsSpan(0, size);
    }
}
