using Qmod.Vision;

namespace Qmod.Detection.Tests;

/// <summary>A square of 4 × 4 cells, brighter than its flat ground, has come two cells to the right.</summary>
public class LookComparisonTests
{
    private const int Side = 12;
    private const float Ground = 0.4f, Rise = 0.2f;

    /// <summary>Of <see cref="Portable.Log"/>.</summary>
    private const double LogError = 0.07;

    private static readonly Box Square = new(4, 4, 8, 8);
    private static readonly double Kernel = Math.Pow(1 + Math.Pow(Rise / 0.06, 2), -2);

    /// <summary>For a newcomer, and for one that has swung out from its place in the background.</summary>
    public static TheoryData<string, double, double> KnownValues => new()
    {
        { "OutlineContrast", LogMean(Rise, 32), LogMean(Rise, 32) },
        { "InnerContrast", LogMean(0, 32), LogMean(0, 32) },
        { "VacatedShare", 0.5, 0.5 },
        { "VacatedDistance", LogMean(0, 8), LogMean(Rise, 8) },
        { "PictureDensity", Math.Log(Kernel + Floor.Density), Math.Log(Kernel + Floor.Density) },
        { "BackgroundDensity", Math.Log(Kernel + Floor.Density), Math.Log((16 + 128 * Kernel) / 144 + Floor.Density) },
    };

    [Theory]
    [MemberData(nameof(KnownValues))]
    public void ASquareHasItsKnownValue(string feature, double ofNewcomer, double ofBranch)
    {
        int index = Array.IndexOf(Features.OfRegion, feature);
        Assert.Equal(ofNewcomer, Measure(inBackground: default)[index], LogError);
        Assert.Equal(ofBranch, Measure(inBackground: Square.Shift(-2, 0))[index], LogError);
    }

    private static double LogMean(double distance, int count) => Math.Log((count * distance + 0.1) / (count + 1) + Floor.Colour);

    /// <summary>The background was sampled at half the exposure.</summary>
    private static float[] Measure(Box inBackground)
    {
        using PlanePool pool = new();
        Plane<int> labels = pool.Take<int>(Side, Side);
        labels.Window(Square).Fill(1);
        (MotionField flow, MotionField still) = (MotionField.Take(pool, Side, Side), MotionField.Take(pool, Side, Side));
        flow.X.Fill(-2 * Cells.Side);
        float[] features = new float[Features.OfRegion.Length];

        new LookComparison(labels).Measure(new Cluster(1, Square, Square.Area, 1, default, default),
            Draw(pool, Square, 1), Draw(pool, inBackground, 0.5f), exposure: 2, flow, still, features);

        return features;
    }

    private static Appearance Draw(PlanePool pool, Box bright, float exposure)
    {
        Appearance picture = Appearance.Take(pool, Side, Side);
        picture.Seen.Fill(1);
        picture.Luma.Fill(Ground * exposure);
        picture.Luma.Window(bright).Fill((Ground + Rise) * exposure);
        return picture;
    }
}
