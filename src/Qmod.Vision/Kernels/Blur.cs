namespace Qmod.Vision;

/// <summary>The mean of a wide neighbourhood, found on a grid that is halved a few times.</summary>
public sealed class Blur
{
    public const int MostHalvings = 3;

    private readonly Plane<float>[] levels = new Plane<float>[MostHalvings + 1];
    private readonly Plane<float> smoothed;

    public Blur(PlanePool pool, int columns, int rows)
    {
        smoothed = pool.TakeGrid((columns + 1) / 2, (rows + 1) / 2);
        for (int level = 1; level <= MostHalvings; level++)
            levels[level] = pool.TakeGrid(columns = (columns + 1) / 2, rows = (rows + 1) / 2);
    }

    /// <param name="halvings">The neighbourhood reaches about 2^halvings cells each way.</param>
    public void Apply(Plane<float> source, int halvings, Plane<float> destination)
    {
        levels[0] = source;
        for (int level = 1; level <= halvings; level++)
        {
            levels[level - 1].ExtendBorder();
            Grid.Restrict(levels[level - 1], levels[level]);
        }

        Plane<float> coarsest = levels[halvings], sums = smoothed.Resized(coarsest.Width, coarsest.Height);
        coarsest.ExtendBorder();
        Grid.Smooth(coarsest, sums);
        Grid.Scale(sums, 1f / (1 << 2 * halvings), 0, coarsest);
        levels[0] = destination;
        for (int level = halvings; level > 0; level--)
        {
            levels[level].ExtendBorder();
            Grid.Prolong(levels[level], levels[level - 1]);
        }
    }
}
