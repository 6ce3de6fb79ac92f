using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Refines the displacements of four neighbouring patches, one in each lane, by Gauss-Newton steps.</summary>
internal unsafe struct PatchDescent
{
    /// <summary>
    /// Squared texture slope that counts as none. It keeps a flat patch, or one on a straight edge, from sliding.
    /// </summary>
    private const float Damping = 6;
    private const float RelativeDamping = 0.02f;

    private Vector128<float> homeX, homeY, inverseXX, inverseXY, inverseYY, triedX, triedY, lowestSquares;
    private int first;

    public Vector128<float> X { get; private set; }

    public Vector128<float> Y { get; private set; }

    /// <summary>The patches' mean squared slopes.</summary>
    public Vector128<float> Texture { get; private set; }

    /// <summary>The mean squared difference that the last step is expected to leave.</summary>
    public Vector128<float> Residual { get; private set; }

    /// <summary>The last step's squared length.</summary>
    public Vector128<float> Moved { get; private set; }

    /// <summary>Starts on the four patches from <paramref name="column"/>, and takes one step with each.</summary>
    public void Begin(in PatchRow patches, in SearchArea area, int column, int row, Vector128<float> x, Vector128<float> y)
    {
        first = column;
        homeX = Vector128.Create((float)SearchArea.Home(column)) + Lanes.Indices * Cells.Side;
        homeY = Vector128.Create((float)SearchArea.Home(row));
        X = x;
        Y = y;

        Vector128<float> xx = patches.Curvature(column, 0), xy = patches.Curvature(column, 1), yy = patches.Curvature(column, 2);
        Texture = xx + yy;
        Vector128<float> damping = Vector128.Create(Damping) + Texture * RelativeDamping;
        xx += damping;
        yy += damping;
        Vector128<float> scale = Vector128<float>.One / (xx * yy - xy * xy);
        inverseXX = -yy * scale;
        inverseXY = xy * scale;
        inverseYY = -xx * scale;

        Locate(area, out Vector128<int> offsets, out Vector128<int> weights);
        Vector128<float> a = Linearise(patches, column, area.Origin + offsets[0], weights[0]);
        Vector128<float> b = Linearise(patches, column + 1, area.Origin + offsets[1], weights[1]);
        Vector128<float> c = Linearise(patches, column + 2, area.Origin + offsets[2], weights[2]);
        Vector128<float> d = Linearise(patches, column + 3, area.Origin + offsets[3], weights[3]);
        Vector128<float> front = Lanes.Evens(a, b), back = Lanes.Evens(c, d);
        Step(Lanes.Evens(front, back), Lanes.Evens(Lanes.Odds(a, b), Lanes.Odds(c, d)), Lanes.Odds(front, back),
            Vector128<float>.AllBitsSet);
    }

    /// <summary>Puts one patch elsewhere, where how well it fitted before no longer counts.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Restart(int lane, float x, float y)
    {
        Vector128<float> chosen = Only(lane);
        X = Vector128.ConditionalSelect(chosen, Vector128.Create(x), X);
        Y = Vector128.ConditionalSelect(chosen, Vector128.Create(y), Y);
        lowestSquares = Vector128.ConditionalSelect(chosen, Vector128.Create(float.MaxValue), lowestSquares);
    }

    /// <summary>One more step for one patch. If the step before made things worse, that one is taken back instead.</summary>
    public void Step(in PatchRow patches, in SearchArea area, int lane)
    {
        Locate(area, out Vector128<int> offsets, out Vector128<int> weights);
        Vector128<float> sums = Linearise(patches, first + lane, area.Origin + offsets[lane & 3], weights[lane & 3]);
        Vector128<float> chosen = Only(lane);
        if (sums[2] * PatchRow.SquareScale < lowestSquares[lane & 3])
        {
            Step(Vector128.Create(sums[0]), Vector128.Create(sums[1]), Vector128.Create(sums[2]), chosen);
            return;
        }

        X = Vector128.ConditionalSelect(chosen, triedX, X);
        Y = Vector128.ConditionalSelect(chosen, triedY, Y);
        Residual = Vector128.ConditionalSelect(chosen, lowestSquares, Residual);
        Moved = Vector128.AndNot(Moved, chosen);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Only(int lane) => Vector128.Equals(Vector128<int>.Indices, Vector128.Create(lane)).AsSingle();

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Linearise(in PatchRow patches, int column, byte* at, int weights) =>
        Vector128.ConvertToSingle(patches.Linearise(column, at, weights));

    [MethodImpl(Lanes.Inline)]
    private static Vector128<int> FixedPoint(Vector128<float> place, int last) => Vector128.ConvertToInt32Native(
        Lanes.Clamp(place, default, Vector128.Create((float)last)) * (1 << Interpolation.FractionBits) + Vector128.Create(0.5f));

    [MethodImpl(Lanes.Inline)]
    private readonly void Locate(in SearchArea area, out Vector128<int> offsets, out Vector128<int> weights)
    {
        Vector128<int> x = FixedPoint(homeX + X, area.LastX), y = FixedPoint(homeY + Y, area.LastY);
        offsets = (y >> Interpolation.FractionBits) * area.Stride + (x >> Interpolation.FractionBits);
        weights = Interpolation.Weights(x, y);
    }

    [MethodImpl(Lanes.Inline)]
    private void Step(Vector128<float> sumX, Vector128<float> sumY, Vector128<float> sumSquares, Vector128<float> chosen)
    {
        Vector128<float> slopeX = sumX * PatchRow.SlopeScale, slopeY = sumY * PatchRow.SlopeScale;
        Vector128<float> squares = sumSquares * PatchRow.SquareScale, most = Vector128<float>.One, least = Vector128.Create(-1f);
        Vector128<float> stepX = Lanes.Clamp(inverseXX * slopeX + inverseXY * slopeY, least, most) & chosen;
        Vector128<float> stepY = Lanes.Clamp(inverseXY * slopeX + inverseYY * slopeY, least, most) & chosen;
        triedX = Vector128.ConditionalSelect(chosen, X, triedX);
        triedY = Vector128.ConditionalSelect(chosen, Y, triedY);
        X += stepX;
        Y += stepY;
        lowestSquares = Vector128.ConditionalSelect(chosen, squares, lowestSquares);
        Residual = Vector128.ConditionalSelect(chosen, Vector128.MaxNative(default, squares + stepX * slopeX + stepY * slopeY),
            Residual);
        Moved = Vector128.ConditionalSelect(chosen, Lanes.SquaredLength(stepX, stepY), Moved);
    }
}
