using System.Numerics;

namespace Qmod.Vision;

/// <summary>How much of a picture has about one colour.</summary>
public static class ColourShare
{
    private const int RowStep = 3;

    /// <param name="luma">Like the other planes, a whole number of vectors wide.</param>
    /// <param name="colour">Luma, blue and red.</param>
    /// <param name="tolerance">A cell counts in full at the colour itself, and not at all from this distance on.</param>
    public static unsafe float Of(Plane<float> luma, Plane<float> blue, Plane<float> red, Vector3 colour, float tolerance)
    {
        Vector128<float> sum = default, limit = Vector128.Create(tolerance);
        int cells = 0;
        for (int row = RowStep / 2; row < luma.Height; row += RowStep, cells += luma.Width)
        {
            float* lumas = luma.Row(row), blues = blue.Row(row), reds = red.Row(row);
            for (nint x = 0, width = luma.Width; x < width; x += 4)
            {
                Vector128<float> chroma = (Gap(blues + x, colour.Y) + Gap(reds + x, colour.Z)) * AppearanceDistance.ChromaWeight;
                sum += Vector128.MaxNative(limit - Gap(lumas + x, colour.X) - chroma, default);
            }
        }

        return Lanes.Total(sum) / (tolerance * cells);

        static Vector128<float> Gap(float* values, float from) => Vector128.Abs(Vector128.Load(values) - Vector128.Create(from));
    }
}
