using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Qmod.Scenes;

/// <summary>A picture that can be sampled between its texels. Colours are stored multiplied by opacity, a byte each.</summary>
internal sealed class Texture
{
    /// <summary>Finer than the frame and then blurred, so that a sub-pixel shift moves the picture without changing it.</summary>
    public const int TexelsPerPoint = 2;

    // The first column and row are repeated after the last, so that a sample's four texels never wrap.
    private readonly uint[] texels;
    private readonly int stride;

    /// <param name="blur">Passes of a 1-2-1 filter.</param>
    /// <param name="colourAt">Red, green and blue from 0 to 255, and opacity from 0 to 1.</param>
    public Texture(int width, int height, int blur, Func<int, int, Vector4> colourAt)
    {
        (Width, Height, stride) = (width, height, width + 1);
        texels = new uint[stride * (height + 1)];
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                Vector4 colour = colourAt(x, y);
                texels[y * stride + x] = Pack((colour with { W = 255 }) * colour.W);
            }
        }

        uint[] line = new uint[Math.Max(width, height)];
        for (int pass = 0; pass < blur; pass++)
        {
            for (int y = 0; y < height; y++)
                Smooth(y * stride, 1, line.AsSpan(0, width));
            for (int x = 0; x < width; x++)
                Smooth(x, stride, line.AsSpan(0, height));
        }

        for (int y = 0; y < height; y++)
            texels[y * stride + width] = texels[y * stride];
        texels.AsSpan(0, stride).CopyTo(texels.AsSpan(height * stride));
    }

    public int Width { get; }

    public int Height { get; }

    public Vector2 Size => new(Width, Height);

    /// <summary>Frames under 320 wide have larger pixels, which need more blur.</summary>
    public static int BlurFor(Scene scene) => (int)Math.Clamp(2 / (scene.PixelsPerPoint * scene.PixelsPerPoint), 2, 8);

    public static Texture SoftDisc(Vector3 colour) => new(32, 32, blur: 0, (x, y) =>
        new Vector4(colour, Curves.Step((15 - Vector2.Distance(new Vector2(x, y), new Vector2(15.5f))) / 7)));

    /// <summary>The map from texels to pixels that gives the texture this centre, size and angle.</summary>
    public Matrix3x2 Fit(Vector2 centre, Vector2 size, float turn) =>
        Matrix3x2.CreateTranslation(-Size / 2) * Matrix3x2.CreateScale(size / Size) * Camera.Rotation(turn)
            * Matrix3x2.CreateTranslation(centre);

    /// <summary>Interpolates from texel (x, y), which must be inside, by fractions in 256ths. Opacity runs to 255.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Sample(int x, int y, int right, int down)
    {
        ref byte first = ref Unsafe.As<uint, byte>(
            ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(texels), y * stride + x));
        Vector128<ushort> upper = Vector128.WidenLower(Vector128.CreateScalar(Unsafe.ReadUnaligned<ulong>(ref first)).AsByte());
        Vector128<ushort> lower = Vector128.WidenLower(
            Vector128.CreateScalar(Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref first, 4 * stride))).AsByte());
        Vector128<ushort> pair = (upper << 8) + (lower - upper) * (ushort)down;
        Vector128<float> left = Vector128.ConvertToSingle(Vector128.WidenLower(pair).AsInt32());
        Vector128<float> next = Vector128.ConvertToSingle(Vector128.WidenUpper(pair).AsInt32());
        return ((left + (next - left) * (right * (1f / 256))) * (1f / 256)).AsVector4();
    }

    private static uint Pack(Vector4 colour)
    {
        Vector128<uint> whole = Vector128.ConvertToInt32Native(
            Vector4.ClampNative(colour + new Vector4(0.5f), Vector4.Zero, new Vector4(255)).AsVector128()).AsUInt32();
        return whole[0] | whole[1] << 8 | whole[2] << 16 | whole[3] << 24;
    }

    private static uint MeanRoundedDown(uint a, uint b) => (a & b) + ((a ^ b) >> 1 & 0x7F7F7F7F);

    private static uint MeanRoundedUp(uint a, uint b) => (a | b) - ((a ^ b) >> 1 & 0x7F7F7F7F);

    private void Smooth(int start, int step, Span<uint> line)
    {
        for (int i = 0; i < line.Length; i++)
            line[i] = texels[start + i * step];
        for (int i = 0; i < line.Length; i++)
        {
            uint before = line[i > 0 ? i - 1 : line.Length - 1], after = line[i + 1 < line.Length ? i + 1 : 0];
            texels[start + i * step] = MeanRoundedUp(line[i], MeanRoundedDown(before, after));
        }
    }
}
