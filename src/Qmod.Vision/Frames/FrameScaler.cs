namespace Qmod.Vision;

/// <summary>Scales frames of one size, in any format, to a <see cref="YuvImage"/> of another, in BT.601 video range.</summary>
/// <remarks>
/// Rows are blended first, while their channels are still interleaved. That reads each borrowed byte about once, and
/// leaves the dearer work of parting channels and resampling columns to the few rows that remain.
/// </remarks>
public sealed unsafe class FrameScaler
{
    private const byte NoColour = 128;
    private const int ChannelRows = 12;

    private readonly int inputWidth, inputHeight;
    private readonly AxisTaps lumaRows, fullChromaRows, halfChromaRows;
    private readonly AxisTaps rowPair = new(2, 1);
    private readonly RowResampler lumaColumns, fullChromaColumns, halfChromaColumns;
    private readonly Plane<byte> blended;

    // RGB needs the most: three parted channels, those resampled for an even and an odd row, and those two halved.
    private readonly Plane<byte> channels;

    public FrameScaler(PlanePool pool, int inputWidth, int inputHeight, int outputWidth, int outputHeight)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputWidth);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputHeight);
        if (outputWidth <= 0 || outputHeight <= 0 || outputWidth % 2 != 0 || outputHeight % 2 != 0)
            throw new ArgumentException($"The output must have even sides, not {outputWidth}x{outputHeight}.");

        (this.inputWidth, this.inputHeight) = (inputWidth, inputHeight);
        lumaRows = new AxisTaps(inputHeight, outputHeight);
        fullChromaRows = new AxisTaps(inputHeight, outputHeight / 2);
        halfChromaRows = new AxisTaps(inputHeight / 2.0, outputHeight / 2);
        lumaColumns = new RowResampler(pool, new AxisTaps(inputWidth, outputWidth));
        fullChromaColumns = new RowResampler(pool, new AxisTaps(inputWidth, outputWidth / 2));
        halfChromaColumns = new RowResampler(pool, new AxisTaps(inputWidth / 2.0, outputWidth / 2));
        blended = pool.Take<byte>(3 * PlanePool.PaddedWidth(inputWidth + 1), 1);
        channels = pool.Take<byte>(Math.Max(inputWidth, outputWidth) + 2 * PlanePool.RowQuantum, ChannelRows);
    }

    /// <summary>
    /// Fills <paramref name="destination"/>. The slack after its rows is overwritten, so extend its border afterwards.
    /// </summary>
    public void Scale(in FrameView frame, YuvImage destination)
    {
        Check(frame, destination);
        switch (frame.Format)
        {
            case PixelFormat.Rgb24 or PixelFormat.Bgr24:
                ScaleRgb(frame.First, frame.Format == PixelFormat.Bgr24, destination);
                return;
            case PixelFormat.Yuyv or PixelFormat.Uyvy:
                ScalePacked(frame.First, frame.Format == PixelFormat.Yuyv, destination);
                break;
            case PixelFormat.Grey:
                ScalePlane(frame.First, lumaRows, lumaColumns, destination.Luma);
                destination.Blue.Fill(NoColour);
                destination.Red.Fill(NoColour);
                break;
            case PixelFormat.Nv12:
                ScalePlane(frame.First, lumaRows, lumaColumns, destination.Luma);
                ScaleChromaPairs(frame.Second, destination);
                break;
            default:
                AxisTaps rows = frame.Format == PixelFormat.Yuv420 ? halfChromaRows : fullChromaRows;
                RowResampler columns = frame.Format == PixelFormat.Yuv444 ? fullChromaColumns : halfChromaColumns;
                ScalePlane(frame.First, lumaRows, lumaColumns, destination.Luma);
                ScalePlane(frame.Second, rows, columns, destination.Blue);
                ScalePlane(frame.Third, rows, columns, destination.Red);
                break;
        }

        if (frame.IsFullRange)
            VideoRange.FromFullRange(destination);
    }

    private static void Blend(byte* plane, nint stride, AxisTaps rows, int y, int length, byte* destination) =>
        RowBlender.Blend(plane + rows.First(y) * stride, stride, rows.Weights(y), length, destination);

    // The kernels use pointers, so this is the only guard of the borrowed memory.
    private void Check(in FrameView frame, YuvImage destination)
    {
        if (frame.Width != inputWidth || frame.Height != inputHeight)
        {
            throw new ArgumentException(
                $"The frame is {frame.Width}x{frame.Height}, not {inputWidth}x{inputHeight}.", nameof(frame));
        }

        if (destination.Width != lumaColumns.Taps.Outputs || destination.Height != lumaRows.Outputs)
            throw new ArgumentException("The image is not of the scaler's output size.", nameof(destination));
        if (frame.Format is < PixelFormat.Grey or > PixelFormat.Bgr24)
            throw new ArgumentException($"{frame.Format} is not a pixel format.", nameof(frame));
        for (int plane = 0; plane < frame.Format.PlaneCount(); plane++)
        {
            PlaneView view = frame[plane];
            int rowBytes = frame.Format.RowBytes(plane, inputWidth);
            if (view.Stride < rowBytes
                || view.Bytes.Length < (frame.Format.Rows(plane, inputHeight) - 1L) * view.Stride + rowBytes)
            {
                throw new ArgumentException($"Plane {plane} is too small for its frame.", nameof(frame));
            }
        }
    }

    private void ScalePlane(PlaneView source, AxisTaps rows, RowResampler columns, Plane<byte> destination)
    {
        nint stride = source.Stride;
        fixed (byte* plane = source.Bytes)
        {
            for (int y = 0; y < destination.Height; y++)
            {
                if (rows.IsHalving && columns.Taps.IsHalving)
                {
                    RowHalver.Halve(plane + 2 * y * stride, plane + (2 * y + 1) * stride, destination.Width, destination.Row(y));
                }
                else if (columns.Taps.IsCopy)
                {
                    Blend(plane, stride, rows, y, destination.Width, destination.Row(y));
                }
                else
                {
                    Blend(plane, stride, rows, y, columns.Taps.Inputs, blended.Origin);
                    columns.Resample(blended.Origin, destination.Row(y));
                }
            }
        }
    }

    private void ScaleChromaPairs(PlaneView source, YuvImage destination)
    {
        fixed (byte* plane = source.Bytes)
        {
            for (int y = 0; y < halfChromaRows.Outputs; y++)
            {
                Blend(plane, source.Stride, halfChromaRows, y, 2 * halfChromaColumns.Taps.Inputs, blended.Origin);
                ResampleChromaPairs(destination, y);
            }
        }
    }

    private void ScalePacked(PlaneView source, bool isLumaFirst, YuvImage destination)
    {
        int samples = 2 * halfChromaColumns.Taps.Inputs;
        byte* luma = channels.Row(0);
        fixed (byte* plane = source.Bytes)
        {
            for (int y = 0; y < destination.Height; y++)
            {
                byte* chroma = channels.Row(1 + y % 2);
                Blend(plane, source.Stride, lumaRows, y, 2 * samples, blended.Origin);
                Interleaving.Split(blended.Origin, samples, isLumaFirst ? luma : chroma, isLumaFirst ? chroma : luma);
                lumaColumns.Resample(luma, destination.Luma.Row(y));
                if (y % 2 == 0)
                    continue;
                RowBlender.Blend(channels.Row(1), channels.Stride, rowPair.Weights(0), samples, blended.Origin);
                ResampleChromaPairs(destination, y / 2);
            }
        }
    }

    private void ResampleChromaPairs(YuvImage destination, int y)
    {
        Interleaving.Split(blended.Origin, halfChromaColumns.Taps.Inputs, channels.Row(0), channels.Row(1));
        halfChromaColumns.Resample(channels.Row(0), destination.Blue.Row(y));
        halfChromaColumns.Resample(channels.Row(1), destination.Red.Row(y));
    }

    private void ScaleRgb(PlaneView source, bool isBlueFirst, YuvImage destination)
    {
        const int Even = 3, Odd = 6, Halved = 9;
        byte* Row(int index) => channels.Row(index);

        int half = destination.Width / 2;
        fixed (byte* plane = source.Bytes)
        {
            for (int y = 0; y < destination.Height; y++)
            {
                int scaled = y % 2 == 0 ? Even : Odd;
                Blend(plane, source.Stride, lumaRows, y, 3 * inputWidth, blended.Origin);
                Interleaving.Split(blended.Origin, inputWidth, Row(isBlueFirst ? 2 : 0), Row(1), Row(isBlueFirst ? 0 : 2));
                for (int channel = 0; channel < 3; channel++)
                    lumaColumns.Resample(Row(channel), Row(scaled + channel));
                VideoRange.Luma(Row(scaled), Row(scaled + 1), Row(scaled + 2), destination.Width, destination.Luma.Row(y));
                if (scaled == Even)
                    continue;

                for (int channel = 0; channel < 3; channel++)
                    RowHalver.Halve(Row(Even + channel), Row(Odd + channel), half, Row(Halved + channel));
                VideoRange.BlueChroma(Row(Halved), Row(Halved + 1), Row(Halved + 2), half, destination.Blue.Row(y / 2));
                VideoRange.RedChroma(Row(Halved), Row(Halved + 1), Row(Halved + 2), half, destination.Red.Row(y / 2));
            }
        }
    }
}
