using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>The paper's truncated quadratic ρ(x) = min(x², β), and its derivatives with respect to a warp, per cell.</summary>
public static unsafe class Residual
{
    /// <summary>√β in texture levels. A difference this large is an occlusion, not noise.</summary>
    public const int Truncation = 56;

    /// <summary>Each cell's mean of ρ(warped − reference).</summary>
    public static void PerCell(Plane<byte> reference, Plane<byte> warped, Plane<float> destination)
    {
        Vector128<byte> limit = Vector128.Create((byte)Truncation);
        nint referenceStride = reference.Stride, warpedStride = warped.Stride;
        for (int y = 0; y < destination.Height; y++)
        {
            byte* first = reference.Row(y * Cells.Side), second = warped.Row(y * Cells.Side);
            float* to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4, first += 16, second += 16)
            {
                byte* lower = first + 2 * referenceStride, other = second + 2 * warpedStride;
                Vector128<byte> a = Gap(first, second), b = Gap(first + referenceStride, second + warpedStride);
                Vector128<byte> c = Gap(lower, other), d = Gap(lower + referenceStride, other + warpedStride);
                (a, b, c, d) =
                    (Vector128.Min(a, limit), Vector128.Min(b, limit), Vector128.Min(c, limit), Vector128.Min(d, limit));

                // Eight truncated squares fit in 16 bits.
                Vector128<short> pairs =
                    Lanes.PairedSquares(a) + Lanes.PairedSquares(b) + Lanes.PairedSquares(c) + Lanes.PairedSquares(d);
                Vector128<int> sums = Lanes.AddPairedProducts(default, pairs, Vector128<short>.One);
                (Vector128.ConvertToSingle(sums) * (1f / Cells.Pixels)).Store(to + x);
            }
        }
    }

    /// <summary>G: each cell's mean of (warped − reference) × ∇reference, with zero where ρ is truncated.</summary>
    public static void Gradient(Plane<byte> reference, Plane<byte> warped, MotionField destination)
    {
        Vector128<short> limit = Vector128.Create((short)Truncation);
        nint stride = reference.Stride, warpedStride = warped.Stride;
        for (int y = 0; y < destination.Rows; y++)
        {
            byte* first = reference.Row(y * Cells.Side), second = warped.Row(y * Cells.Side);
            float* toX = destination.X.Row(y), toY = destination.Y.Row(y);
            for (nint x = 0, width = destination.Columns; x < width; x += 4, first += 16, second += 16)
            {
                Vector128<int> leftX = default, leftY = default, rightX = default, rightY = default;
                byte* at = first, other = second;
                for (nint row = 0; row < Cells.Side; row++, at += stride, other += warpedStride)
                {
                    Vector128<short> left = Lanes.Difference(other, at), right = Lanes.Difference(other + 8, at + 8);
                    Vector128<short> eastLeft = Lanes.Difference(at + 1, at - 1), eastRight = Lanes.Difference(at + 9, at + 7);
                    Vector128<short> southLeft = Lanes.Difference(at + stride, at - stride);
                    Vector128<short> southRight = Lanes.Difference(at + stride + 8, at - stride + 8);
                    Vector128<short> leftSize = Vector128.Abs(left), rightSize = Vector128.Abs(right);
                    (eastLeft, eastRight, southLeft, southRight) =
                        (eastLeft >> 1, eastRight >> 1, southLeft >> 1, southRight >> 1);
                    (left, right) = (left & Vector128.LessThan(leftSize, limit), right & Vector128.LessThan(rightSize, limit));
                    leftX = Lanes.AddPairedProducts(leftX, left, eastLeft);
                    leftY = Lanes.AddPairedProducts(leftY, left, southLeft);
                    rightX = Lanes.AddPairedProducts(rightX, right, eastRight);
                    rightY = Lanes.AddPairedProducts(rightY, right, southRight);
                }

                Means(leftX, rightX).Store(toX + x);
                Means(leftY, rightY).Store(toY + x);
            }
        }
    }

    /// <summary>Each cell's mean of ∇reference ∇referenceᵀ: how fast the residual grows as a warp goes wrong.</summary>
    public static void Curvature(Plane<byte> reference, StructureTensor destination)
    {
        nint stride = reference.Stride;
        for (int y = 0; y < destination.XX.Height; y++)
        {
            byte* first = reference.Row(y * Cells.Side);
            float* xx = destination.XX.Row(y), xy = destination.XY.Row(y), yy = destination.YY.Row(y);
            for (nint x = 0, width = destination.XX.Width; x < width; x += 4, first += 16)
            {
                Vector128<int> leftXX = default, leftXY = default, leftYY = default;
                Vector128<int> rightXX = default, rightXY = default, rightYY = default;
                for (nint row = 0; row < Cells.Side; row++)
                {
                    byte* at = first + row * stride;
                    Vector128<short> alongX = Slope(at, 1), alongY = Slope(at, stride);
                    leftXX = Lanes.AddPairedProducts(leftXX, alongX, alongX);
                    leftXY = Lanes.AddPairedProducts(leftXY, alongX, alongY);
                    leftYY = Lanes.AddPairedProducts(leftYY, alongY, alongY);
                    alongX = Slope(at + 8, 1);
                    alongY = Slope(at + 8, stride);
                    rightXX = Lanes.AddPairedProducts(rightXX, alongX, alongX);
                    rightXY = Lanes.AddPairedProducts(rightXY, alongX, alongY);
                    rightYY = Lanes.AddPairedProducts(rightYY, alongY, alongY);
                }

                Means(leftXX, rightXX).Store(xx + x);
                Means(leftXY, rightXY).Store(xy + x);
                Means(leftYY, rightYY).Store(yy + x);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<short> Slope(byte* at, nint step) => Lanes.Difference(at + step, at - step) >> 1;

    [MethodImpl(Lanes.Inline)]
    private static Vector128<byte> Gap(byte* left, byte* right) =>
        Lanes.AbsoluteDifference(Vector128.Load(left), Vector128.Load(right));

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Means(Vector128<int> left, Vector128<int> right) =>
        Vector128.ConvertToSingle(Lanes.AddPairs(left, right)) * (1f / Cells.Pixels);
}
