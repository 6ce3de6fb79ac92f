namespace Qmod.Detection;

internal static class Chance
{
    /// <summary>
    /// A soft test that <paramref name="value"/> is beyond <paramref name="even"/>: one half there, and one far above.
    /// </summary>
    public static float Beyond(float value, float even) => value * value / (value * value + even * even + 1e-12f);
}
