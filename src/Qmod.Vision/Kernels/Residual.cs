using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>The paper's truncated quadratic ρ(x) = min(x², β), and its derivatives with respect to a warp, per cell.</summary>
internal static unsafe class Residual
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
                Vector128<int> left = default, right = default;
                for (nint row = 0; row < Cells.Side; row++)
                {
                    Vector128<byte> difference = Vector128.Min(limit, Lanes.AbsoluteDifference(
                        Vector128.Load(first + row * referenceStride), Vector128.Load(second + row * warpedStride)));
                    Vector128<short> lower = Vector128.WidenLower(difference).AsInt16();
                    Vector128<short> upper = Vector128.WidenUpper(difference).AsInt16();
                    left = Lanes.AddPairedProducts(left, lower, lower);
                    right = Lanes.AddPairedProducts(right, upper, upper);
                }

                Means(left, right).Store(to + x);
            }
        }
    }

    /// <summary>G: each cell's mean of (warped − reference) × ∇reference, with zero where ρ is truncated.</summary>
    public static void Gradient(Plane<byte> reference, Plane<byte> warped, MotionField destination)
    {
        nint stride = reference.Stride, warpedStride = warped.Stride;
        for (int y = 0; y < destination.Rows; y++)
        {
            byte* first = reference.Row(y * Cells.Side), second = warped.Row(y * Cells.Side);
            float* toX = destination.X.Row(y), toY = destination.Y.Row(y);
            for (nint x = 0, width = destination.Columns; x < width; x += 4, first += 16, second += 16)
            {
                Vector128<int> leftX = default, leftY = default, rightX = default, rightY = default;
                for (nint row = 0; row < Cells.Side; row++)
                {
                    byte* at = first + row * stride, other = second + row * warpedStride;
                    Vector128<short> left = Inlier(at, other), right = Inlier(at + 8, other + 8);
                    leftX = Lanes.AddPairedProducts(leftX, left, Slope(at, 1));
                    leftY = Lanes.AddPairedProducts(leftY, left, Slope(at, stride));
                    rightX = Lanes.AddPairedProducts(rightX, right, Slope(at + 8, 1));
                    rightY = Lanes.AddPairedProducts(rightY, right, Slope(at + 8, stride));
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
    private static Vector128<short> Slope(byte* at, nint step) =>
        (Lanes.LoadWidened(at + step) - Lanes.LoadWidened(at - step)) >> 1;

    [MethodImpl(Lanes.Inline)]
    private static Vector128<short> Inlier(byte* reference, byte* warped)
    {
        Vector128<short> difference = Lanes.LoadWidened(warped) - Lanes.LoadWidened(reference);
        return difference & Vector128.LessThan(Vector128.Abs(difference), Vector128.Create((short)Truncation));
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Means(Vector128<int> left, Vector128<int> right) =>
        Vector128.ConvertToSingle(Lanes.AddPairs(left, right)) * (1f / Cells.Pixels);
}
