namespace Qmod.Detection;

/// <summary>
/// How much the scenery moves by itself, through wind, water or parallax: at each place, and over the picture as a whole.
/// </summary>
/// <remarks>Learning lags by one to two spells, so that an object is not compared with its own first steps.</remarks>
internal sealed unsafe class SceneryModel(PlanePool pool, int columns, int rows)
{
    private const int SpellPairs = 10;

    /// <summary>The share of a rise that one spell teaches. Motion is learned in a second or two, and forgotten slowly.</summary>
    private const float Attack = 0.25f;
    private const float ReleaseSeconds = 20;

    /// <summary>Travel counts in full once its evidence reaches this.</summary>
    private const float FullSupport = 2.5f;

    private Plane<float> collecting = pool.TakeGrid(columns, rows), waiting = pool.TakeGrid(columns, rows);
    private Plane<float> spare = pool.TakeGrid(columns, rows);
    private int pairsInSpell;
    private TimeSpan spellLength;

    /// <summary>The length of each cell's travel, as far as the pictures bear it out.</summary>
    public Plane<float> Motion { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The <see cref="Motion"/> that each place has shown before, in pixels.</summary>
    public Plane<float> Habit { get; private set; } = pool.TakeGrid(columns, rows);

    /// <summary>Pairs seen since the last reset.</summary>
    public long Age { get; private set; }

    public void Reset()
    {
        Motion.Clear();
        collecting.Clear();
        waiting.Clear();
        Habit.Clear();
        (Age, pairsInSpell, spellLength) = (0, 0, TimeSpan.Zero);
    }

    /// <param name="unclaimed">Zero under objects that have raised an alarm, which are not scenery.</param>
    public void Advance(FrameWindow window, CumulativeFlow flow, Plane<float> unclaimed)
    {
        MotionField camera = window[0].NullWarp;
        (collecting, waiting, Habit) = (Follow(collecting, camera), Follow(waiting, camera), Follow(Habit, camera));
        MeasureMotion(flow);
        for (int row = 0; row < rows; row++)
        {
            float* motion = Motion.Row(row), peak = collecting.Row(row), older = waiting.Row(row), keep = unclaimed.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> most = Vector128.MaxNative(Vector128.Load(peak + x), Vector128.Load(motion + x));
                (most * Vector128.Load(keep + x)).Store(peak + x);
                (Vector128.Load(older + x) * Vector128.Load(keep + x)).Store(older + x);
            }
        }

        Age++;
        spellLength += window[0].Time - window[1].Time;
        if (++pairsInSpell == SpellPairs)
            EndSpell();
    }

    private Plane<float> Follow(Plane<float> map, MotionField camera)
    {
        Warping.Values(map, camera, spare);
        (spare, map) = (map, spare);
        return map;
    }

    private void MeasureMotion(CumulativeFlow flow)
    {
        for (int row = 0; row < rows; row++)
        {
            float* distance = flow.Distance.Row(row), evidence = flow.Support.Row(row), to = Motion.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> support =
                    Vector128.MinNative(Vector128.Load(evidence + x) * (1 / FullSupport), Vector128<float>.One);
                (Vector128.Load(distance + x) * support).Store(to + x);
            }
        }
    }

    private void EndSpell()
    {
        waiting.ExtendBorder();
        Grid.Smooth(waiting, spare);
        float attack = Math.Max(Attack, 1f / Math.Max(1, Age / SpellPairs - 1));
        Vector128<float> release = Vector128.Create(Math.Min(1, (float)spellLength.TotalSeconds / ReleaseSeconds));
        for (int row = 0; row < rows; row++)
        {
            float* seen = spare.Row(row), habit = Habit.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> change = Vector128.Load(seen + x) - Vector128.Load(habit + x);
                (Vector128.Load(habit + x) + Vector128.MaxNative(change * attack, change * release)).Store(habit + x);
            }
        }

        (waiting, collecting) = (collecting, waiting);
        collecting.Clear();
        (pairsInSpell, spellLength) = (0, TimeSpan.Zero);
    }
}
