using System.Numerics;

namespace Qmod.Vision;

/// <summary>Parzen's estimate of a density in four dimensions, with the kernel 1 / (1 + (L1 distance / width)²)².</summary>
/// <param name="capacity">A multiple of four. Further samples are left out.</param>
public sealed class KernelDensity(int capacity, float width)
{
    /// <summary>So far from any point that the kernel is nothing there.</summary>
    private const float Nowhere = 1e6f;

    private readonly float[] xs = new float[capacity], ys = new float[capacity];
    private readonly float[] zs = new float[capacity], ws = new float[capacity];
    private int count;

    public void Clear()
    {
        Array.Fill(xs, Nowhere);
        count = 0;
    }

    public void Add(Vector4 sample)
    {
        if (count == capacity)
            return;
        (xs[count], ys[count], zs[count], ws[count]) = (sample.X, sample.Y, sample.Z, sample.W);
        count++;
    }

    /// <summary>The kernel's mean over the samples: 1 if all lie at the point, and 0 if there are none.</summary>
    public float At(Vector4 point)
    {
        Vector128<float> sum = default, one = Vector128<float>.One, scale = Vector128.Create(1 / width);
        for (nuint at = 0; at < (nuint)count; at += 4)
        {
            Vector128<float> distance =
                scale * (Gap(xs, at, point.X) + Gap(ys, at, point.Y) + Gap(zs, at, point.Z) + Gap(ws, at, point.W));
            Vector128<float> kernel = one / (one + distance * distance);
            sum += kernel * kernel;
        }

        return Lanes.Total(sum) / Math.Max(count, 1);
    }

    private static Vector128<float> Gap(float[] samples, nuint at, float from) =>
        Vector128.Abs(Vector128.LoadUnsafe(ref samples[0], at) - Vector128.Create(from));
}
