namespace Qmod.Scenes;

/// <summary>Fractal noise, mostly within ±1, that tiles. All sizes are powers of two.</summary>
internal sealed class NoiseField
{
    private readonly float[] values;
    private readonly int width, height;

    /// <param name="roughness">The strength of each octave against the next coarser one.</param>
    public NoiseField(Dice dice, int width, int height, int largestFeature, int smallestFeature, float roughness = 0.6f)
    {
        (this.width, this.height) = (width, height);
        values = new float[width / largestFeature * (height / largestFeature)];
        float strength = 1;
        for (int feature = largestFeature; ; feature /= 2, strength *= roughness)
        {
            if (feature >= smallestFeature)
            {
                foreach (ref float value in values.AsSpan())
                    value += dice.Between(-strength, strength);
            }

            if (feature == 1)
                break;
            values = Enlarge(values, width / feature, height / feature);
        }
    }

    public float this[int x, int y] => values[(y & (height - 1)) * width + (x & (width - 1))];

    private static float[] Enlarge(float[] source, int width, int height)
    {
        float[] result = new float[4 * source.Length];
        for (int y = 0; y < 2 * height; y++)
        {
            int near = y / 2 * width, far = ((y / 2 + y % 2 * 2 - 1) & (height - 1)) * width;
            for (int x = 0; x < 2 * width; x++)
            {
                int own = x / 2, other = (own + x % 2 * 2 - 1) & (width - 1);
                result[y * 2 * width + x] =
                    (9 * source[near + own] + 3 * (source[near + other] + source[far + own]) + source[far + other]) / 16;
            }
        }

        return result;
    }
}
