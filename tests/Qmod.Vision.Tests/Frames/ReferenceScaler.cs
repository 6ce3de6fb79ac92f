namespace Qmod.Vision.Tests;

/// <summary>What <see cref="FrameScaler"/> approximates, pixel by pixel in floating point.</summary>
internal static class ReferenceScaler
{
    /// <param name="channel">0 for luma, 1 for blue chroma, 2 for red chroma.</param>
    public static double[,] Scale(in FrameView frame, int channel, int width, int height)
    {
        PixelFormat format = frame.Format;
        bool isRgb = format is PixelFormat.Rgb24 or PixelFormat.Bgr24, isPacked = format is PixelFormat.Yuyv or PixelFormat.Uyvy;
        double across = channel == 0 || isRgb || format is PixelFormat.Yuv444 or PixelFormat.Grey
            ? frame.Width
            : frame.Width / 2.0;
        double down = channel > 0 && format is PixelFormat.Yuv420 or PixelFormat.Nv12 ? frame.Height / 2.0 : frame.Height;
        double[,] samples = new double[(int)Math.Ceiling(down), (int)Math.Ceiling(across)];
        for (int y = 0; y < samples.GetLength(0); y++)
        {
            for (int x = 0; x < samples.GetLength(1); x++)
                samples[y, x] = Sample(frame, channel, x, y);
        }

        if (channel == 0)
            return Resize(samples, across, down, width, height);
        // Chroma that is interleaved with luma is scaled with it, and halved afterwards.
        if (isRgb)
            return Resize(Resize(samples, across, down, width, height), width, height, width / 2, height / 2);
        if (isPacked)
            return Resize(Resize(samples, across, down, width / 2, height), width / 2, height, width / 2, height / 2);
        return Resize(samples, across, down, width / 2, height / 2);
    }

    private static double Sample(in FrameView frame, int channel, int x, int y)
    {
        ReadOnlySpan<byte> row = frame.First.Bytes[(y * frame.First.Stride)..];
        if (frame.Format is PixelFormat.Rgb24 or PixelFormat.Bgr24)
        {
            (double red, double green, double blue) = (row[3 * x], row[3 * x + 1], row[3 * x + 2]);
            if (frame.Format == PixelFormat.Bgr24)
                (red, blue) = (blue, red);
            double luma = 0.299 * red + 0.587 * green + 0.114 * blue;
            return ToVideoRange(
                channel, channel == 0 ? luma : 128 + (channel == 1 ? (blue - luma) / 1.772 : (red - luma) / 1.402));
        }

        double value = (frame.Format, channel) switch
        {
            (PixelFormat.Yuyv, 0) => row[2 * x],
            (PixelFormat.Yuyv, _) => row[4 * x + 2 * channel - 1],
            (PixelFormat.Uyvy, 0) => row[2 * x + 1],
            (PixelFormat.Uyvy, _) => row[4 * x + 2 * channel - 2],
            (PixelFormat.Grey, > 0) => 128,
            (PixelFormat.Nv12, > 0) => frame.Second.Bytes[y * frame.Second.Stride + 2 * x + channel - 1],
            _ => frame[channel].Bytes[y * frame[channel].Stride + x],
        };
        return frame.IsFullRange ? ToVideoRange(channel, value) : value;
    }

    private static double ToVideoRange(int channel, double value) =>
        channel == 0 ? 16 + value * 219 / 255 : 128 + (value - 128) * 224 / 255;

    private static double[,] Resize(double[,] samples, double across, double down, int width, int height)
    {
        double[,] result = new double[height, width];
        (int, double)[][] columns = [.. Enumerable.Range(0, width).Select(x => Shares(across, width, x))];
        for (int y = 0; y < height; y++)
        {
            foreach ((int row, double rowShare) in Shares(down, height, y))
            {
                for (int x = 0; x < width; x++)
                {
                    foreach ((int column, double share) in columns[x])
                        result[y, x] += rowShare * share * samples[row, column];
                }
            }
        }

        return result;
    }

    private static (int Input, double Share)[] Shares(double extent, int outputs, int output)
    {
        double step = extent / outputs;
        int last = (int)Math.Ceiling(extent) - 1;
        if (step < 1)
        {
            double centre = Math.Clamp((output + 0.5) * step - 0.5, 0, last);
            return [((int)centre, 1 - centre % 1), (Math.Min((int)centre + 1, last), centre % 1)];
        }

        double from = output * step, to = from + step;
        return [.. Enumerable.Range((int)from, Math.Min((int)to, last) - (int)from + 1)
            .Select(input => (input, (Math.Min(to, input + 1) - Math.Max(from, input)) / step))];
    }
}
