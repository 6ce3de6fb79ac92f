using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// The search for one patch in a picture: rivals are judged at whole pixels, and the winner is refined between them.
/// </summary>
internal unsafe struct PatchSearch
{
    /// <summary>A patch may hang this many pixels over the picture's edge.</summary>
    private const int Overhang = 6;

    /// <summary>
    /// Squared texture slope that counts as none. It keeps a flat patch, or one on a straight edge, from sliding.
    /// </summary>
    private const float Damping = 6;
    private const float RelativeDamping = 0.02f;

    /// <summary>What a pixel of departure from the first guess costs, in summed texture levels. It settles ties.</summary>
    private const int DeparturePenalty = 12;

    private readonly byte* origin;
    private readonly nint stride;
    private readonly Vector128<float> corner, limit, inverseRow0, inverseRow1;
    private Vector128<float> shift, lastTried;
    private float lowestSquares;
    private int expectedX, expectedY, atX, atY, distance;

    /// <param name="curvature">The patch's <see cref="Patch.Curvature"/>.</param>
    [MethodImpl(Lanes.Inline)]
    public PatchSearch(in Plane<byte> target, int left, int top, Vector128<float> curvature, float guessX, float guessY)
    {
        origin = target.Origin;
        stride = target.Stride;
        corner = Pair(left + Overhang, top + Overhang);
        limit = Pair(target.Width - Patch.Side + 2 * Overhang, target.Height - Patch.Side + 2 * Overhang);
        shift = Pair(guessX, guessY);
        lowestSquares = float.MaxValue;

        Texture = curvature[0] + curvature[2];
        float damping = Damping + RelativeDamping * Texture, xx = curvature[0] + damping, xy = curvature[1];
        float yy = curvature[2] + damping;
        float scale = 1 / (xx * yy - xy * xy);
        inverseRow0 = Pair(-yy, xy) * scale;
        inverseRow1 = Pair(xy, -xx) * scale;
    }

    public readonly float X => shift[0];

    public readonly float Y => shift[1];

    /// <summary>The patch's mean squared slope.</summary>
    public float Texture { get; }

    /// <summary>The mean squared difference that the last step is expected to leave.</summary>
    public float Residual { get; private set; }

    public readonly float MeanDistance => distance * (1f / (Patch.Side * Patch.Side));

    /// <summary>One Gauss-Newton step. If the step before made things worse, that one is taken back instead.</summary>
    /// <returns>The step's squared length.</returns>
    [MethodImpl(Lanes.Inline)]
    public float Step(in Patch patch)
    {
        Vector128<int> fine = Vector128.ConvertToInt32Native(Place(shift) * 128 + Vector128.Create(0.5f));
        int fineX = fine[0], fineY = fine[1];
        Vector128<float> fit = patch.Linearise(At(fineX >> 7, fineY >> 7), stride, fineX & 127, fineY & 127);
        if (fit[2] >= lowestSquares)
        {
            shift = lastTried;
            Residual = lowestSquares;
            return 0;
        }

        Vector128<float> step =
            Lanes.Clamp(inverseRow0 * fit[0] + inverseRow1 * fit[1], -Vector128<float>.One, Vector128<float>.One);
        Vector128<float> descent = step * fit, squares = step * step;
        lowestSquares = fit[2];
        lastTried = shift;
        shift += step;
        Residual = float.MaxNative(0, lowestSquares + descent[0] + descent[1]);
        return squares[0] + squares[1];
    }

    [MethodImpl(Lanes.Inline)]
    public void BeginChoosing(in Patch patch)
    {
        Vector128<int> pixel = Nearest(shift);
        atX = expectedX = pixel[0];
        atY = expectedY = pixel[1];
        distance = patch.Distance(At(atX, atY), stride);
    }

    [MethodImpl(Lanes.Inline)]
    public void Try(in Patch patch, float x, float y)
    {
        Vector128<int> pixel = Nearest(Pair(x, y));
        int column = pixel[0], row = pixel[1];
        if (((column ^ atX) | (row ^ atY)) != 0 && Improves(patch, column, row))
            shift = Pair(x, y);
    }

    [MethodImpl(Lanes.Inline)]
    public void LookAround(in Patch patch, int reach)
    {
        int firstX = Math.Max(atX - reach, 0), lastX = Math.Min(atX + reach, (int)limit[0]);
        for (int row = Math.Max(atY - reach, 0), lastY = Math.Min(atY + reach, (int)limit[1]); row <= lastY; row++)
        {
            for (int column = firstX; column <= lastX; column++)
            {
                if (Improves(patch, column, row))
                    shift = Pair(column, row) - corner;
            }
        }
    }

    /// <returns>Whether a rival has won, which has then not been refined yet.</returns>
    [MethodImpl(Lanes.Inline)]
    public bool EndChoosing()
    {
        if (atX == expectedX && atY == expectedY)
            return false;
        lowestSquares = float.MaxValue;
        return true;
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Pair(float x, float y) => Vector128.CreateScalar(x).WithElement(1, y);

    [MethodImpl(Lanes.Inline)]
    private static int Magnitude(int value) => (value ^ value >> 31) - (value >> 31);

    /// <summary>Where a displacement puts the patch, counted from the furthest overhang and kept within it.</summary>
    [MethodImpl(Lanes.Inline)]
    private readonly Vector128<float> Place(Vector128<float> displacement) => Lanes.Clamp(corner + displacement, default, limit);

    [MethodImpl(Lanes.Inline)]
    private readonly Vector128<int> Nearest(Vector128<float> displacement) =>
        Vector128.ConvertToInt32Native(Place(displacement) + Vector128.Create(0.5f));

    [MethodImpl(Lanes.Inline)]
    private readonly byte* At(int column, int row) => origin + (row - Overhang) * stride + (column - Overhang);

    [MethodImpl(Lanes.Inline)]
    private bool Improves(in Patch patch, int column, int row)
    {
        int cost = patch.Distance(At(column, row), stride);
        if (cost >= distance)
            return false;
        cost += DeparturePenalty * Math.Min(8, 1 + Magnitude(column - expectedX) + Magnitude(row - expectedY));
        if (cost >= distance)
            return false;
        distance = cost;
        atX = column;
        atY = row;
        return true;
    }
}
