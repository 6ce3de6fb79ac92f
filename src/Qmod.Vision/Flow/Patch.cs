using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>An 8 × 8 piece of texture, prepared once so that it can be compared with many places in another picture.</summary>
internal unsafe struct Patch
{
    public const int Side = 8;

    /// <summary>Differences carry this many bits below a texture level.</summary>
    private const int FractionBits = 3;

    private Vector128<byte> rows01, rows23, rows45, rows67;
    private Rows levels, slopesX, slopesY;

    /// <summary>Means of the slopes' products: xx, xy and yy.</summary>
    public Vector128<float> Curvature { get; private set; }

    public void Load(byte* at, nint stride)
    {
        rows01 = Lanes.LoadHalves(at, at + stride);
        rows23 = Lanes.LoadHalves(at + 2 * stride, at + 3 * stride);
        rows45 = Lanes.LoadHalves(at + 4 * stride, at + 5 * stride);
        rows67 = Lanes.LoadHalves(at + 6 * stride, at + 7 * stride);

        Vector128<int> xx = default, xy = default, yy = default;
        Vector128<short> above = Lanes.LoadWidened(at - stride), middle = Lanes.LoadWidened(at);
        for (int row = 0; row < Side; row++, at += stride)
        {
            Vector128<short> below = Lanes.LoadWidened(at + stride);
            Vector128<short> alongX = Lanes.LoadWidened(at + 1) - Lanes.LoadWidened(at - 1), alongY = below - above;
            levels[row] = middle << FractionBits;
            slopesX[row] = alongX;
            slopesY[row] = alongY;
            xx = Lanes.AddProducts(xx, alongX, alongX);
            xy = Lanes.AddProducts(xy, alongX, alongY);
            yy = Lanes.AddProducts(yy, alongY, alongY);
            above = middle;
            middle = below;
        }

        Curvature = Lanes.Totals(xx, xy, yy) * (1f / (4 * Side * Side));
    }

    /// <summary>The sum of absolute differences from the patch at a whole-pixel place.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly int Distance(byte* at, nint stride)
    {
        Vector128<ushort> sum = Lanes.AddDifferences(default, rows01, Lanes.LoadHalves(at, at + stride));
        sum = Lanes.AddDifferences(sum, rows23, Lanes.LoadHalves(at += 2 * stride, at + stride));
        sum = Lanes.AddDifferences(sum, rows45, Lanes.LoadHalves(at += 2 * stride, at + stride));
        return Lanes.TotalOfDifferences(Lanes.AddDifferences(sum, rows67, Lanes.LoadHalves(at += 2 * stride, at + stride)));
    }

    /// <summary>
    /// Means of d × slope x, d × slope y and d², with d the difference from the patch at a place between pixels.
    /// </summary>
    /// <param name="alongX">The place's fraction of a pixel, out of 128.</param>
    [MethodImpl(Lanes.Inline)]
    public readonly Vector128<float> Linearise(byte* at, nint stride, int alongX, int alongY)
    {
        Vector128<short> left = Lanes.BlendWeight(128 - alongX), right = Lanes.BlendWeight(alongX);
        Vector128<short> down = Vector128.Create((short)(alongY << 8));
        Vector128<short> upper = Lanes.Blend(at, left, right);
        Vector128<int> sumX = default, sumY = default, squares = default;
        for (int row = 0; row < Side; row++)
        {
            at += stride;
            Vector128<short> lower = Lanes.Blend(at, left, right);
            Vector128<short> difference = ((upper + Lanes.MultiplyFraction(lower - upper, down)) >> (7 - FractionBits))
                - levels[row];
            sumX = Lanes.AddProducts(sumX, difference, slopesX[row]);
            sumY = Lanes.AddProducts(sumY, difference, slopesY[row]);
            squares = Lanes.AddProducts(squares, difference, difference);
            upper = lower;
        }

        const float Mean = 1f / (Side * Side << FractionBits);
        return Lanes.Totals(sumX, sumY, squares) * Vector128.Create(Mean / 2, Mean / 2, Mean / (1 << FractionBits), 0);
    }

    [InlineArray(Side)]
    private struct Rows
    {
        private Vector128<short> first;
    }
}
