namespace Qmod.Vision;

/// <summary>A <see cref="PlaneView"/> that other threads can be given.</summary>
internal readonly unsafe struct PinnedPlane(byte* origin, nint stride)
{
    public nint Stride { get; } = stride;

    public byte* Row(int y) => origin + y * Stride;
}

internal readonly record struct PinnedFrame(PixelFormat Format, PinnedPlane First, PinnedPlane Second, PinnedPlane Third);

/// <summary>Makes the output's rows from <paramref name="top"/> up to <paramref name="bottom"/>, which are even.</summary>
/// <remarks>
/// Rows are blended first, while their channels are still interleaved. That reads each borrowed byte about once, and
/// leaves the dearer work of parting channels and resampling columns to the few rows that remain.
/// </remarks>
internal sealed unsafe class BandScaler(PlanePool pool, ScalingPlan plan, int top, int bottom)
{
    private const byte NoColour = 128;

    // RGB needs the most: three parted channels, those resampled for an even and an odd row, and those two halved.
    private const int ChannelRows = 12;

    private readonly Plane<byte> blended = pool.Take<byte>(3 * PlanePool.PaddedWidth(plan.InputWidth + 1), 1);
    private readonly Plane<byte> channels =
        pool.Take<byte>(Math.Max(plan.InputWidth, plan.OutputWidth) + 2 * PlanePool.RowQuantum, ChannelRows);

    public void Scale(in PinnedFrame frame, YuvImage destination)
    {
        switch (frame.Format)
        {
            case PixelFormat.Rgb24 or PixelFormat.Bgr24:
                ScaleRgb(frame.First, frame.Format == PixelFormat.Bgr24, destination);
                break;
            case PixelFormat.Yuyv or PixelFormat.Uyvy:
                ScalePacked(frame.First, frame.Format == PixelFormat.Yuyv, destination);
                break;
            case PixelFormat.Grey:
                ScaleLuma(frame.First, destination);
                Box chroma = new(0, top / 2, destination.Blue.Width, bottom / 2);
                destination.Blue.Window(chroma).Fill(NoColour);
                destination.Red.Window(chroma).Fill(NoColour);
                break;
            case PixelFormat.Nv12:
                ScaleLuma(frame.First, destination);
                ScaleChromaPairs(frame.Second, destination);
                break;
            default:
                AxisTaps rows = frame.Format == PixelFormat.Yuv420 ? plan.HalfChromaRows : plan.FullChromaRows;
                RowResampler columns = frame.Format == PixelFormat.Yuv444 ? plan.FullChromaColumns : plan.HalfChromaColumns;
                ScaleLuma(frame.First, destination);
                ScalePlane(frame.Second, rows, columns, top / 2, bottom / 2, destination.Blue);
                ScalePlane(frame.Third, rows, columns, top / 2, bottom / 2, destination.Red);
                break;
        }
    }

    private static void Blend(PinnedPlane source, AxisTaps rows, int y, int length, byte* destination) =>
        RowBlender.Blend(source.Row(rows.First(y)), source.Stride, rows.Weights(y), length, destination);

    private void ScaleLuma(PinnedPlane source, YuvImage destination) =>
        ScalePlane(source, plan.LumaRows, plan.LumaColumns, top, bottom, destination.Luma);

    private void ScalePlane(PinnedPlane source, AxisTaps rows, RowResampler columns, int first, int end, Plane<byte> destination)
    {
        for (int y = first; y < end; y++)
        {
            if (rows.IsHalving && columns.Taps.IsHalving)
            {
                RowHalver.Halve(source.Row(2 * y), source.Row(2 * y + 1), destination.Width, destination.Row(y));
            }
            else if (columns.Taps.IsCopy)
            {
                Blend(source, rows, y, destination.Width, destination.Row(y));
            }
            else
            {
                Blend(source, rows, y, columns.Taps.Inputs, blended.Origin);
                columns.Resample(blended.Origin, destination.Row(y));
            }
        }
    }

    private void ScaleChromaPairs(PinnedPlane source, YuvImage destination)
    {
        for (int y = top / 2; y < bottom / 2; y++)
        {
            Blend(source, plan.HalfChromaRows, y, 2 * plan.HalfChromaColumns.Taps.Inputs, blended.Origin);
            ResampleChromaPairs(destination, y);
        }
    }

    private void ScalePacked(PinnedPlane source, bool isLumaFirst, YuvImage destination)
    {
        int samples = 2 * plan.HalfChromaColumns.Taps.Inputs;
        byte* luma = channels.Row(0);
        for (int y = top; y < bottom; y++)
        {
            byte* chroma = channels.Row(1 + y % 2);
            Blend(source, plan.LumaRows, y, 2 * samples, blended.Origin);
            Interleaving.Split(blended.Origin, samples, isLumaFirst ? luma : chroma, isLumaFirst ? chroma : luma);
            plan.LumaColumns.Resample(luma, destination.Luma.Row(y));
            if (y % 2 == 0)
                continue;
            RowBlender.Blend(channels.Row(1), channels.Stride, plan.RowPair.Weights(0), samples, blended.Origin);
            ResampleChromaPairs(destination, y / 2);
        }
    }

    private void ResampleChromaPairs(YuvImage destination, int y)
    {
        Interleaving.Split(blended.Origin, plan.HalfChromaColumns.Taps.Inputs, channels.Row(0), channels.Row(1));
        plan.HalfChromaColumns.Resample(channels.Row(0), destination.Blue.Row(y));
        plan.HalfChromaColumns.Resample(channels.Row(1), destination.Red.Row(y));
    }

    private void ScaleRgb(PinnedPlane source, bool isBlueFirst, YuvImage destination)
    {
        const int Even = 3, Odd = 6, Halved = 9;
        byte* Row(int index) => channels.Row(index);

        int half = destination.Width / 2;
        for (int y = top; y < bottom; y++)
        {
            int scaled = y % 2 == 0 ? Even : Odd;
            Blend(source, plan.LumaRows, y, 3 * plan.InputWidth, blended.Origin);
            Interleaving.Split(blended.Origin, plan.InputWidth, Row(isBlueFirst ? 2 : 0), Row(1), Row(isBlueFirst ? 0 : 2));
            for (int channel = 0; channel < 3; channel++)
                plan.LumaColumns.Resample(Row(channel), Row(scaled + channel));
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
