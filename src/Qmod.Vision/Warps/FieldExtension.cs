namespace Qmod.Vision;

/// <summary>
/// Keeps a field where it is trusted and fills in the rest smoothly from there, by pulling up and pushing down a pyramid.
/// </summary>
public sealed unsafe class FieldExtension
{
    private readonly (Plane<float> Trust, Plane<float> Values, Plane<float> Surroundings)[] levels;

    public FieldExtension(PlanePool pool, int columns, int rows)
    {
        List<(Plane<float>, Plane<float>, Plane<float>)> all = [];
        for (bool last = false; !last; columns = (columns + 1) / 2, rows = (rows + 1) / 2)
        {
            all.Add((pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows)));
            last = columns * rows == 1;
        }

        levels = [.. all];
    }

    /// <param name="trust">Per cell, from 0 to 1.</param>
    /// <param name="stiffness">
    /// The summed trust at which a block of cells follows its own mean as much as its surroundings.
    /// </param>
    public void Extend(MotionField source, Plane<float> trust, float stiffness, MotionField destination)
    {
        Extend(source.X, trust, stiffness, destination.X);
        Extend(source.Y, trust, stiffness, destination.Y);
    }

    public void Extend(Plane<float> source, Plane<float> trust, float stiffness, Plane<float> destination)
    {
        Plane<float> weights = levels[0].Trust.Resized(trust.Width, trust.Height);
        Plane<float> values = levels[0].Values.Resized(trust.Width, trust.Height);
        trust.CopyTo(weights);
        Grid.Multiply(weights, source, values);
        Fill(0, weights, values, stiffness);
        values.CopyTo(destination);
    }

    /// <summary>Turns trust-weighted sums into values.</summary>
    private void Fill(int level, Plane<float> weights, Plane<float> values, float stiffness)
    {
        if (weights.Width * weights.Height == 1)
        {
            values[0, 0] /= weights[0, 0] + 1e-6f;
            return;
        }

        int columns = (weights.Width + 1) / 2, rows = (weights.Height + 1) / 2;
        Plane<float> coarseWeights = levels[level + 1].Trust.Resized(columns, rows);
        Plane<float> coarse = levels[level + 1].Values.Resized(columns, rows);
        Plane<float> surroundings = levels[level].Surroundings.Resized(weights.Width, weights.Height);
        weights.ClearBorder();
        values.ClearBorder();
        Grid.Restrict(weights, coarseWeights);
        Grid.Restrict(values, coarse);
        Fill(level + 1, coarseWeights, coarse, stiffness);
        coarse.ExtendBorder();
        Grid.Prolong(coarse, surroundings);

        Vector128<float> pull = Vector128.Create(stiffness);
        for (int y = 0; y < values.Height; y++)
        {
            float* weight = weights.Row(y), value = values.Row(y), around = surroundings.Row(y);
            for (nint x = 0, width = values.Width; x < width; x += 4)
            {
                ((Vector128.Load(value + x) + pull * Vector128.Load(around + x)) / (Vector128.Load(weight + x) + pull)).Store(
                    value + x);
            }
        }
    }
}
