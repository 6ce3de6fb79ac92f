using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// Fits the eight-parameter motion of a plane, which covers a camera's pan, tilt, roll and zoom, to the bulk of a flow field.
/// It is where the null hypothesis's Sobolev descent starts.
/// </summary>
public sealed unsafe class PlanarMotion(PlanePool pool, int columns, int rows, Workers workers)
{
    private const int Parameters = 8;

    /// <summary>Every third row of cells is plenty for eight parameters.</summary>
    private const int RowStep = 3;

    /// <summary>
    /// Texture that spreads over less than this share of the picture's width may all be one object, in the dark or against the
    /// sky. It says nothing about the camera, which is then taken to be still.
    /// </summary>
    private const float LeastSpread = 0.1f;

    /// <summary>
    /// A camera that has been still is taken to move only if that explains this many times as much. On a plain road, the
    /// traffic can be most of the texture.
    /// </summary>
    private const float FixedOdds = 4;

    private readonly Plane<float> weights = pool.TakeGrid(columns, rows);
    private readonly float unit = 2f / columns;
    private Model model, rival;
    private float support, rivalSupport;

    private static ReadOnlySpan<float> Tolerances => [1000, 4, 2, 1, 0.5f, 0.3f, 0.2f, 0.2f];

    /// <param name="trust">How much each cell counts.</param>
    /// <param name="wasFixed">Whether the camera has been still until now.</param>
    /// <returns>The share of the trust that agrees with the result.</returns>
    public float Fit(MotionField flow, Plane<float> trust, MotionField destination, bool wasFixed = false)
    {
        trust.CopyTo(weights);
        weights.ClearBorder();
        if (wasFixed)
            model = default;

        // Graduated tolerance finds the bulk from anywhere, but a large object can drag it. The last result, refined, is the
        // check.
        rival = default;
        workers.Both((planar: this, flow),
            static all => all.planar.rivalSupport = all.planar.Refine(ref all.planar.rival, all.flow, Tolerances),
            static all => all.planar.support = all.planar.Refine(ref all.planar.model, all.flow, Tolerances[^4..]));
        if (rivalSupport > (wasFixed ? FixedOdds : 1) * support)
            model = rival;
        if (Spread() < LeastSpread)
            model = default;

        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column += 4)
            {
                (Vector128<float> u, Vector128<float> v) = At(model, X(column), Y(row));
                u.Store(destination.X.Row(row) + column);
                v.Store(destination.Y.Row(row) + column);
            }
        }

        return Math.Max(support, rivalSupport) * RowStep / (Grid.Sum(weights) + 1e-3f);
    }

    [MethodImpl(Lanes.Inline)]
    private static (Vector128<float> U, Vector128<float> V) At(in Model p, Vector128<float> x, float y)
    {
        Vector128<float> perspective = x * p[6] + Vector128.Create(p[7] * y);
        return (Vector128.Create(p[0] + p[2] * y) + x * p[1] + x * perspective,
            Vector128.Create(p[3] + p[5] * y) + x * p[4] + perspective * y);
    }

    private Vector128<float> X(int column) => (Lanes.Indices + Vector128.Create(column - (columns - 1) * 0.5f)) * unit;

    private float Y(int row) => (row - (rows - 1) * 0.5f) * unit;

    /// <summary>The root mean square distance of the trusted cells from their centre, as a share of the width.</summary>
    private float Spread()
    {
        Vector128<float> total = default, sumX = default, sumY = default, squares = default;
        for (int row = 0; row < rows; row += RowStep)
        {
            float y = Y(row);
            for (int column = 0; column < columns; column += 4)
            {
                Vector128<float> x = X(column), trust = Vector128.Load(weights.Row(row) + column), w = trust * trust;
                (total, sumX, sumY) = (total + w, sumX + w * x, sumY + w * y);
                squares += w * (x * x + Vector128.Create(y * y));
            }
        }

        float weight = Lanes.Total(total) + 1e-9f, meanX = Lanes.Total(sumX) / weight, meanY = Lanes.Total(sumY) / weight;
        return MathF.Sqrt(Math.Max(0, Lanes.Total(squares) / weight - meanX * meanX - meanY * meanY)) / 2;
    }

    private float Refine(ref Model parameters, MotionField flow, ReadOnlySpan<float> tolerances)
    {
        (Model refined, float weight) = (parameters, 0);
        foreach (float tolerance in tolerances)
            weight = Refine(ref refined, flow, tolerance);
        parameters = refined;
        return weight;
    }

    /// <summary>One step of reweighted least squares with Geman-McClure weights. Returns the summed weight.</summary>
    private float Refine(ref Model parameters, MotionField flow, float tolerance)
    {
        Span<float> normal = stackalloc float[Parameters * (Parameters + 1)];
        normal.Clear();
        float weight = 0, sharpness = 0.25f / (tolerance * tolerance);
        for (int row = 0; row < rows; row += RowStep)
        {
            float y = Y(row);
            float* flowX = flow.X.Row(row), flowY = flow.Y.Row(row), trust = weights.Row(row);
            Vector128<float> m0 = default, m1 = default, m2 = default, m3 = default, m4 = default;
            Vector128<float> u0 = default, u1 = default, u2 = default, v0 = default, v1 = default;
            for (int column = 0; column < columns; column += 4)
            {
                Vector128<float> x = X(column), xx = x * x;
                (Vector128<float> u, Vector128<float> v) = At(parameters, x, y);
                u = Vector128.Load(flowX + column) - u;
                v = Vector128.Load(flowY + column) - v;
                Vector128<float> spread = Vector128<float>.One + (u * u + v * v) * sharpness;
                Vector128<float> w = Vector128.Load(trust + column) / (spread * spread), wx = w * x, wxx = w * xx;
                m0 += w;
                m1 += wx;
                m2 += wxx;
                m3 += wxx * x;
                m4 += wxx * xx;
                u0 += w * u;
                u1 += wx * u;
                u2 += wxx * u;
                v0 += w * v;
                v1 += wx * v;
            }

            ReadOnlySpan<float> moments = [Lanes.Total(m0), Lanes.Total(m1), Lanes.Total(m2), Lanes.Total(m3), Lanes.Total(m4)];
            AddEquations(normal, [0, 1, 2, 6, 7], [0, 1, 0, 2, 1], [1, 1, y, 1, y], moments,
                [Lanes.Total(u0), Lanes.Total(u1), Lanes.Total(u2)]);
            AddEquations(normal, [3, 4, 5, 6, 7], [0, 1, 0, 1, 0], [1, 1, y, y, y * y], moments,
                [Lanes.Total(v0), Lanes.Total(v1)]);
            weight += moments[0];
        }

        // Where texture covers little of the picture, the terms beyond translation are drawn to zero.
        for (int i = 0; i < Parameters; i++)
        {
            float prior = i is 0 or 3 ? 1e-3f : i < 6 ? 0.3f : 1;
            normal[i * (Parameters + 1) + i] += prior;
            normal[i * (Parameters + 1) + Parameters] -= prior * parameters[i];
        }

        LinearSystem.Solve(normal, Parameters);
        for (int i = 0; i < Parameters; i++)
            parameters[i] += normal[i * (Parameters + 1) + Parameters];
        return weight;
    }

    /// <summary>
    /// Adds one row of cells, in which parameter <c>indices[i]</c> multiplies <c>factors[i]</c> × x to the <c>powers[i]</c>.
    /// </summary>
    private static void AddEquations(
        Span<float> normal, ReadOnlySpan<byte> indices, ReadOnlySpan<byte> powers, ReadOnlySpan<float> factors,
        ReadOnlySpan<float> moments, ReadOnlySpan<float> errors)
    {
        for (int i = 0; i < indices.Length; i++)
        {
            Span<float> equation = normal.Slice(indices[i] * (Parameters + 1), Parameters + 1);
            for (int j = 0; j < indices.Length; j++)
                equation[indices[j]] += factors[i] * factors[j] * moments[powers[i] + powers[j]];
            equation[Parameters] += factors[i] * errors[powers[i]];
        }
    }

    [InlineArray(Parameters)]
    private struct Model
    {
        private float first;
    }
}
