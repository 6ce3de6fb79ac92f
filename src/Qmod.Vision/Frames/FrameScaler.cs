namespace Qmod.Vision;

/// <summary>Scales frames of one size, in any format, to a <see cref="YuvImage"/> of another, in BT.601 video range.</summary>
public sealed unsafe class FrameScaler
{
    private const int Bands = 4;

    private readonly int inputWidth, inputHeight, outputWidth, outputHeight;
    private readonly BandScaler[] bands;

    public FrameScaler(PlanePool pool, int inputWidth, int inputHeight, int outputWidth, int outputHeight)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputWidth);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputHeight);
        if (outputWidth <= 0 || outputHeight <= 0 || outputWidth % 2 != 0 || outputHeight % 2 != 0)
            throw new ArgumentException($"The output must have even sides, not {outputWidth}x{outputHeight}.");

        (this.inputWidth, this.inputHeight) = (inputWidth, inputHeight);
        (this.outputWidth, this.outputHeight) = (outputWidth, outputHeight);
        ScalingPlan plan = new(pool, inputWidth, inputHeight, outputWidth, outputHeight);
        int Top(int band) => outputHeight / 2 * band / Bands * 2;
        bands = [.. Enumerable.Range(0, Bands).Select(band => new BandScaler(pool, plan, Top(band), Top(band + 1)))];
    }

    /// <summary>
    /// Fills <paramref name="destination"/>. The slack after its rows is overwritten, so extend its border afterwards.
    /// </summary>
    public void Scale(in FrameView frame, YuvImage destination) => Scale(frame, destination, Workers.Alone);

    public void Scale(in FrameView frame, YuvImage destination, Workers workers)
    {
        Check(frame, destination);
        fixed (byte* first = frame.First.Bytes, second = frame.Second.Bytes, third = frame.Third.Bytes)
        {
            PinnedFrame pinned = new(
                frame.Format, new(first, frame.First.Stride), new(second, frame.Second.Stride), new(third, frame.Third.Stride));
            workers.For(Bands, (bands, pinned, destination),
                static (all, band) => all.bands[band].Scale(all.pinned, all.destination));
        }

        if (frame.IsFullRange && frame.Format is not (PixelFormat.Rgb24 or PixelFormat.Bgr24))
            VideoRange.FromFullRange(destination);
    }

    // The kernels use pointers, so this is the only guard of the borrowed memory.
    private void Check(in FrameView frame, YuvImage destination)
    {
        if (frame.Width != inputWidth || frame.Height != inputHeight)
        {
            throw new ArgumentException(
                $"The frame is {frame.Width}x{frame.Height}, not {inputWidth}x{inputHeight}.", nameof(frame));
        }

        if (destination.Width != outputWidth || destination.Height != outputHeight)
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
}
