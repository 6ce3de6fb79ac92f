namespace Qmod.Vision;

/// <summary>Scales frames of one size to a <see cref="YuvImage"/> of another.</summary>
public sealed class FrameScaler
{
    private readonly int inputWidth;
    private readonly int inputHeight;

    public FrameScaler(PlanePool pool, int inputWidth, int inputHeight, int outputWidth, int outputHeight)
    {
        this.inputWidth = inputWidth;
        this.inputHeight = inputHeight;
    }

    public void Scale(in FrameView frame, YuvImage destination)
    {
        if (frame.Format != PixelFormat.Yuv420)
            throw new NotSupportedException($"{frame.Format} frames cannot be scaled.");
        Sample(frame.First, inputWidth, inputHeight, destination.Luma);
        Sample(frame.Second, inputWidth / 2, inputHeight / 2, destination.Blue);
        Sample(frame.Third, inputWidth / 2, inputHeight / 2, destination.Red);
    }

    private static void Sample(PlaneView source, int width, int height, Plane<byte> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            for (int x = 0; x < destination.Width; x++)
                destination[x, y] = source.Bytes[y * height / destination.Height * source.Stride + x * width / destination.Width];
        }
    }
}
