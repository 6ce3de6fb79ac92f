using System.Numerics;

namespace Qmod.Detection;

/// <summary>What one frame shows of a region.</summary>
/// <param name="Step">Its texture's motion against the background, in pixels.</param>
/// <param name="Velocity">The same in pixels a second.</param>
/// <param name="Colour">Luma, blue and red, from 0 to 1.</param>
internal readonly record struct Sighting(
    Vector2 Centre, Vector2 Step, Vector2 Velocity, Vector3 Colour, int Size, float ResidualRatio);

/// <summary>Fading sums and means over a candidate's life.</summary>
internal struct RegionHistory
{
    // Its look and pace are remembered briefly, and its way for longer than a branch's swing.
    public const float ShortMemorySeconds = 0.25f, LongMemorySeconds = 3;

    /// <summary>From one end of a slow sway to the other.</summary>
    public const float LongestSwingSeconds = 3;

    public float Seconds;

    /// <summary>Its centre when it was last measured, in cells, kept in step with the camera.</summary>
    public Vector2 Centre;

    /// <summary>How far its centre has come against the background, in pixels.</summary>
    public Vector2 Displacement;

    /// <summary>How far its texture has come.</summary>
    public Vector2 Travel;
    public float PathLength;

    /// <summary>Those two without fading.</summary>
    public Vector2 WholeDisplacement, WholeTravel;

    /// <summary>The furthest that both have been. A centre alone jumps when a region grows or splits.</summary>
    public float Farthest;

    /// <summary>The root of its largest area, in pixels.</summary>
    public float Breadth;
    public StraightRun Run;
    public float LongestRunSeconds;
    public Vector2 Velocity;

    /// <summary>The newest change of velocity, from 0 for none to 1 for a reversal.</summary>
    public float Acceleration;
    public Vector3 Colour;
    public float ColourChange;
    public float ResidualRatio;

    /// <summary>The way into the picture from the edges that it touched at first; zero if it touched none.</summary>
    public Vector2 Inward;

    /// <summary>
    /// Its texture has kept to one direction, and the region has gone with it. A branch turns back, and a stream stays where
    /// it is.
    /// </summary>
    public readonly bool GoesOneWay =>
        Travel.Length() > 0.85f * PathLength && Vector2.Dot(Displacement, Travel) > 0.5f * Travel.LengthSquared();

    /// <summary>It has come further than it is broad, or gone one way for longer than a swing. Nothing rooted can.</summary>
    public readonly bool HasLeftItsPlace => Farthest > Breadth || LongestRunSeconds > LongestSwingSeconds;

    public static RegionHistory Begin(in Sighting first, Box cells, Box picture)
    {
        Box inner = picture.Grow(-2);
        RegionHistory history = new()
        {
            Centre = first.Centre,
            Colour = first.Colour,
            Inward = new Vector2(
                (cells.Left < inner.Left ? 1 : 0) - (cells.Right > inner.Right ? 1 : 0),
                (cells.Top < inner.Top ? 1 : 0) - (cells.Bottom > inner.Bottom ? 1 : 0)),
        };
        history.Add(first, kept: 1, renewed: 1);
        return history;
    }

    /// <summary>Between two colours.</summary>
    public static float Distance(Vector3 first, Vector3 second)
    {
        Vector3 gap = Vector3.Abs(first - second);
        return gap.X + AppearanceDistance.ChromaWeight * (gap.Y + gap.Z);
    }

    /// <param name="seconds">Since the last sighting.</param>
    public void Advance(in Sighting now, float seconds)
    {
        Seconds += seconds;
        Vector2 shift = (now.Centre - Centre) * Cells.Side;
        Add(now, Portable.Fade(seconds, LongMemorySeconds), Math.Min(0.5f, 1 - Portable.Fade(seconds, ShortMemorySeconds)));
        Run.Advance(now.Step, shift, Velocity, Breadth, seconds);
        LongestRunSeconds = Math.Max(LongestRunSeconds, Run.Seconds);
    }

    private void Add(in Sighting now, float kept, float renewed)
    {
        Displacement = Displacement * kept + (now.Centre - Centre) * Cells.Side;
        (WholeDisplacement, WholeTravel) = (WholeDisplacement + (now.Centre - Centre) * Cells.Side, WholeTravel + now.Step);
        Farthest = Math.Max(Farthest, Math.Min(WholeDisplacement.Length(), WholeTravel.Length()));
        Breadth = Math.Max(Breadth, Cells.Side * MathF.Sqrt(now.Size));
        Centre = now.Centre;
        Travel = Travel * kept + now.Step;
        PathLength = PathLength * kept + now.Step.Length();
        Inward *= kept;
        Acceleration = (now.Velocity - Velocity).Length() / (now.Velocity.Length() + Velocity.Length() + 3);
        Velocity = Portable.Lerp(Velocity, now.Velocity, renewed);
        ColourChange = Portable.Lerp(ColourChange, Distance(now.Colour, Colour), renewed);
        Colour = Portable.Lerp(Colour, now.Colour, renewed);
        ResidualRatio = Portable.Lerp(ResidualRatio, now.ResidualRatio, renewed);
    }
}
