using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Random numbers as a value (SplitMix64): a copy replays them, and they are the same on every runtime.</summary>
internal struct Dice(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>Independent dice for each <paramref name="key"/>. These dice do not advance.</summary>
    public readonly Dice Fork(long key) => new((long)Mix(Mix(state + 1) + (ulong)key));

    public int Below(int limit) => (int)(Next() % (uint)limit);

    public float Between(float low, float high) => low + (high - low) * (Next() >> 40) / (1 << 24);

    public float Sign() => Below(2) * 2 - 1;

    public float Gaussian() => MathF.Sqrt(-2 * MathF.Log(Between(1e-7f, 1))) * Direction().X;

    public Vector2 Direction()
    {
        (float sine, float cosine) = MathF.SinCos(Between(0, MathF.Tau));
        return new Vector2(cosine, sine);
    }

    public Vector3 Colour(float darkest, float lightest) =>
        new(Between(darkest, lightest), Between(darkest, lightest), Between(darkest, lightest));

    private static ulong Mix(ulong value)
    {
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
        value = (value ^ value >> 27) * 0x94D049BB133111EB;
        return value ^ value >> 31;
    }

    private ulong Next() => Mix(state += 0x9E3779B97F4A7C15);
}
