using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qmod.Vision;

namespace Qmod.Scenes;

/// <summary>Turns a canvas into a limited-range BT.601 4:2:0 frame.</summary>
internal sealed class Sensor(int width, int height)
{
    private readonly int chromaWidth = (width + 1) / 2;
    private readonly byte[] luma = new byte[width * height];
    private readonly byte[] blue = new byte[(width + 1) / 2 * ((height + 1) / 2)];
    private readonly byte[] red = new byte[(width + 1) / 2 * ((height + 1) / 2)];

    public FrameView Read(Canvas canvas)
    {
        for (int y = 0; y < height; y += 2)
        {
            int below = Math.Min(y + 1, height - 1);
            ReadOnlySpan<Vector4> upper = canvas.Row(y), lower = canvas.Row(below);
            Span<byte> upperLuma = luma.AsSpan(y * width, width), lowerLuma = luma.AsSpan(below * width, width);
            for (int x = 0; x < width; x += 2)
            {
                int right = Math.Min(x + 1, width - 1), chroma = y / 2 * chromaWidth + x / 2;
                Vector128<int> a = ToYuv(upper[x]), b = ToYuv(upper[right]), c = ToYuv(lower[x]), d = ToYuv(lower[right]);
                (upperLuma[x], upperLuma[right], lowerLuma[x], lowerLuma[right]) =
                    ((byte)a[0], (byte)b[0], (byte)c[0], (byte)d[0]);
                Vector128<int> mean = (a + b + c + d + Vector128.Create(2)) >> 2;
                (blue[chroma], red[chroma]) = ((byte)mean[1], (byte)mean[2]);
            }
        }

        return new FrameView(PixelFormat.Yuv420, width, height, new(luma, width), new(blue, chromaWidth), new(red, chromaWidth));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> ToYuv(Vector4 colour)
    {
        colour = Vector4.ClampNative(colour, Vector4.Zero, new Vector4(255));
        Vector4 yuv = new Vector4(16.5f, 128.5f, 128.5f, 0) + colour.X * new Vector4(0.2568f, -0.1482f, 0.4392f, 0)
            + colour.Y * new Vector4(0.5041f, -0.2910f, -0.3678f, 0) + colour.Z * new Vector4(0.0979f, 0.4392f, -0.0714f, 0);
        return Vector128.ConvertToInt32Native(yuv.AsVector128());
    }
}
