using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>
/// Rotates and mirrors frames. Those with less chroma than luma come out as 4:2:0, and others keep their format.
/// </summary>
internal sealed class FrameTurner(Orientation orientation)
{
    /// <summary>A rotation reads down columns, and this many rows stay in the cache meanwhile.</summary>
    private const int Tile = 64;

    private readonly FrameBuffer turned = new();

    private bool Transposes => (orientation.QuarterTurns & 1) == 1;

    // Whether the result's columns, and its rows, run against the source's axis that they lie along.
    private bool ReversesColumns => (orientation.QuarterTurns & 3) is 1 or 2 != orientation.Flip is Flip.Horizontal or Flip.Both;

    private bool ReversesRows => (orientation.QuarterTurns & 3) is 2 or 3 != orientation.Flip is Flip.Vertical or Flip.Both;

    /// <returns>Valid until the next call.</returns>
    public FrameView Turn(FrameView frame)
    {
        if (!Transposes && !ReversesColumns && !ReversesRows)
            return frame;
        (int width, int height) = (frame.Width, frame.Height);
        PixelFormat format = frame.Format is PixelFormat.Grey or PixelFormat.Yuv444 or PixelFormat.Rgb24 or PixelFormat.Bgr24
            ? frame.Format
            : PixelFormat.Yuv420;
        Span<byte> bytes = turned.Reset(format, Transposes ? height : width, Transposes ? width : height, frame.IsFullRange);
        bool isInterleaved = format is PixelFormat.Rgb24 or PixelFormat.Bgr24;
        for (int channel = 0, start = 0; channel < (format == PixelFormat.Grey ? 1 : 3); channel++)
        {
            (int columns, int rows) =
                format == PixelFormat.Yuv420 && channel > 0 ? ((width + 1) / 2, (height + 1) / 2) : (width, height);
            (int plane, int offset, int across, int rowsDown) = Locate(frame.Format, channel);
            Copy(frame[plane].Bytes[offset..], across, rowsDown * frame[plane].Stride, columns, rows, bytes[start..],
                isInterleaved ? 3 : 1);
            start += isInterleaved ? 1 : columns * rows;
        }

        double aspect = Transposes ? 1 / frame.PixelAspect : frame.PixelAspect;
        return turned.View with { MayRepeat = frame.MayRepeat, PixelAspect = aspect };
    }

    /// <summary>Where a channel's first sample is, and how many bytes across and rows down the next ones are.</summary>
    private static (int Plane, int Offset, int Across, int RowsDown) Locate(PixelFormat format, int channel) => format switch
    {
        PixelFormat.Rgb24 or PixelFormat.Bgr24 => (0, channel, 3, 1),
        PixelFormat.Yuyv => channel == 0 ? (0, 0, 2, 1) : (0, 2 * channel - 1, 4, 2),
        PixelFormat.Uyvy => channel == 0 ? (0, 1, 2, 1) : (0, 2 * channel - 2, 4, 2),
        PixelFormat.Nv12 when channel > 0 => (1, channel - 1, 2, 1),
        PixelFormat.Yuv422 when channel > 0 => (channel, 0, 1, 2),
        _ => (channel, 0, 1, 1),
    };

    private void Copy(ReadOnlySpan<byte> source, int across, int down, int columns, int rows, Span<byte> result, int step)
    {
        // From here on, these are along the result's axes.
        if (Transposes)
            (across, down, columns, rows) = (down, across, rows, columns);
        int first = (ReversesColumns ? (columns - 1) * across : 0) + (ReversesRows ? (rows - 1) * down : 0);
        bool isContiguous = across == 1 && step == 1;
        (across, down) = (ReversesColumns ? -across : across, ReversesRows ? -down : down);
        for (int y = 0; isContiguous && y < rows; y++)
        {
            Span<byte> row = result.Slice(y * columns, columns);
            source.Slice(first + y * down - (ReversesColumns ? columns - 1 : 0), columns).CopyTo(row);
            if (ReversesColumns)
                row.Reverse();
        }

        for (int left = 0; !isContiguous && left < columns; left += Tile)
        {
            for (int y = 0; y < rows; y++)
            {
                int from = first + y * down + left * across, to = (y * columns + left) * step;
                for (int count = Math.Min(Tile, columns - left); count > 0; count--, from += across, to += step)
                    result[to] = source[from];
            }
        }
    }
}
