using System.Numerics;

namespace Qmod.Vision;

/// <summary>
/// Scalar arithmetic that gives the same bits on every processor. The C library's logarithm need not, and .NET's
/// interpolation fuses its multiply and add on arm64 only.
/// </summary>
public static class Portable
{
    /// <inheritdoc cref="Lanes.RoughLog(Vector128{float})"/>
    public static float Log(float value) => Lanes.RoughLog(Vector128.Create(value))[0];

    public static float Lerp(float from, float to, float share) => from + (to - from) * share;

    public static Vector2 Lerp(Vector2 from, Vector2 to, float share) => from + (to - from) * share;

    public static Vector3 Lerp(Vector3 from, Vector3 to, float share) => from + (to - from) * share;

    /// <summary>What a fading sum keeps after <paramref name="seconds"/>: about exp(−seconds / memory).</summary>
    public static float Fade(float seconds, float memory) => memory / (memory + seconds);
}
