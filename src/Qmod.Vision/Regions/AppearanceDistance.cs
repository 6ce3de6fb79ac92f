using System.Numerics;

namespace Qmod.Vision;

/// <summary>What each cell looks like, from 0 to about 1 in every channel.</summary>
/// <param name="Texture">Contrast with the cells around it.</param>
/// <param name="Detail">The amount of fine texture within it.</param>
/// <param name="Seen">One where the other channels hold anything.</param>
public readonly record struct Appearance(
    Plane<float> Luma, Plane<float> Blue, Plane<float> Red, Plane<float> Texture, Plane<float> Detail, Plane<float> Seen)
{
    public const int Channels = 6;

    public Plane<float> this[int channel] =>
        channel switch { 0 => Luma, 1 => Blue, 2 => Red, 3 => Texture, 4 => Detail, _ => Seen };

    public static Appearance Take(PlanePool pool, int columns, int rows) => new(
        pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows),
        pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));
}

/// <summary>How far each cell's appearance is from a set of earlier samples of it. Zero where none has seen the cell.</summary>
public sealed unsafe class AppearanceDistance(PlanePool pool, int columns, int rows)
{
    /// <summary>Chroma varies over a smaller range than luma does.</summary>
    private const float ChromaWeight = 2;

    /// <summary>Stands for no sample at all.</summary>
    private const float Far = 10;

    /// <summary>To the sample that is nearest in luma and chroma.</summary>
    public Plane<float> Colour { get; } = pool.TakeGrid(columns, rows);

    /// <summary>To the sample that is nearest in chroma, which a shadow hardly changes.</summary>
    public Plane<float> Chroma { get; } = pool.TakeGrid(columns, rows);

    /// <summary>To the sample that is nearest in texture and detail, which light does not change.</summary>
    public Plane<float> Structure { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The mean over the samples, which a slow mover raises though the newest sample holds it too.</summary>
    public Plane<float> MeanColour { get; } = pool.TakeGrid(columns, rows);

    /// <summary>By how much the luma passes the samples' mean.</summary>
    public Plane<float> Brightening { get; } = pool.TakeGrid(columns, rows);

    /// <summary>How many samples have seen the cell.</summary>
    public Plane<float> Samples { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The distance in luma, blue and red.</summary>
    public static float Between(Vector3 first, Vector3 second)
    {
        Vector3 gap = Vector3.Abs(first - second);
        return gap.X + ChromaWeight * (gap.Y + gap.Z);
    }

    public void Begin()
    {
        Colour.Fill(Far);
        Chroma.Fill(Far);
        Structure.Fill(Far);
        MeanColour.Clear();
        Brightening.Clear();
        Samples.Clear();
    }

    /// <param name="exposure">Multiplies the sample's luma.</param>
    /// <param name="cells">Whole vectors of them.</param>
    public void Add(in Appearance now, in Appearance sample, float exposure, Box cells)
    {
        Vector128<float> far = Vector128.Create(Far), half = Vector128.Create(0.5f);
        float* luma = now.Luma.Origin, blue = now.Blue.Origin, red = now.Red.Origin, texture = now.Texture.Origin;
        float* detail = now.Detail.Origin, oldLuma = sample.Luma.Origin, oldBlue = sample.Blue.Origin, oldRed = sample.Red.Origin;
        float* oldTexture = sample.Texture.Origin, oldDetail = sample.Detail.Origin, wasSeen = sample.Seen.Origin;
        float* colours = Colour.Origin, chromas = Chroma.Origin, structures = Structure.Origin;
        float* sums = MeanColour.Origin, counts = Samples.Origin, rises = Brightening.Origin;
        for (int row = cells.Top; row < cells.Bottom; row++)
        {
            for (nint at = row * Colour.Stride + cells.Left, end = at + cells.Width; at < end; at += 4)
            {
                Vector128<float> seen = Vector128.GreaterThan(Vector128.Load(wasSeen + at), half);
                Vector128<float> unseen = Vector128.AndNot(far, seen);
                Vector128<float> chroma = (Gap(blue + at, oldBlue + at) + Gap(red + at, oldRed + at)) * ChromaWeight;
                Vector128<float> rise = Vector128.Load(luma + at) - Vector128.Load(oldLuma + at) * exposure;
                Vector128<float> colour = chroma + Vector128.Abs(rise);
                (Vector128.Load(rises + at) + (rise & seen)).Store(rises + at);
                Lower(colours + at, colour + unseen);
                Lower(chromas + at, chroma + unseen);
                Lower(structures + at, Gap(texture + at, oldTexture + at) + Gap(detail + at, oldDetail + at) + unseen);
                (Vector128.Load(sums + at) + (colour & seen)).Store(sums + at);
                (Vector128.Load(counts + at) + (Vector128<float>.One & seen)).Store(counts + at);
            }
        }

        static Vector128<float> Gap(float* left, float* right) => Vector128.Abs(Vector128.Load(left) - Vector128.Load(right));

        static void Lower(float* least, Vector128<float> value) => Vector128.MinNative(Vector128.Load(least), value).Store(least);
    }

    public void End()
    {
        Pointwise.Min(Colour, MeanColour, Colour);
        Pointwise.Min(Chroma, MeanColour, Chroma);
        Pointwise.Min(Structure, Samples, Structure);
        Pointwise.Divide(Brightening, Samples, 1e-6f, Brightening);
        Pointwise.Divide(MeanColour, Samples, 1e-6f, MeanColour);
    }
}
