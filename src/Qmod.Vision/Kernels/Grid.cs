using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Arithmetic on whole planes of floats.</summary>
public static unsafe class Grid
{
    /// <summary>destination += factor × source.</summary>
    public static void AddScaled(Plane<float> source, float factor, Plane<float> destination)
    {
        Vector128<float> factors = Vector128.Create(factor);
        for (int y = 0; y < destination.Height; y++)
        {
            float* from = source.Row(y), to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
                (Vector128.Load(to + x) + Vector128.Load(from + x) * factors).Store(to + x);
        }
    }

    /// <summary>destination = factor × source + offset.</summary>
    public static void Scale(Plane<float> source, float factor, float offset, Plane<float> destination)
    {
        Vector128<float> factors = Vector128.Create(factor), offsets = Vector128.Create(offset);
        for (int y = 0; y < destination.Height; y++)
        {
            float* from = source.Row(y), to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
                (Vector128.Load(from + x) * factors + offsets).Store(to + x);
        }
    }

    public static void Multiply(Plane<float> left, Plane<float> right, Plane<float> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            float* first = left.Row(y), second = right.Row(y), to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
                (Vector128.Load(first + x) * Vector128.Load(second + x)).Store(to + x);
        }
    }

    /// <summary>One where a label has any of the bits, and zero elsewhere.</summary>
    public static void Select(Plane<int> labels, int bits, Plane<float> destination)
    {
        Vector128<int> wanted = Vector128.Create(bits);
        for (int y = 0; y < destination.Height; y++)
        {
            int* label = labels.Row(y);
            float* to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
            {
                Vector128<float> outside = Vector128.Equals(Vector128.Load(label + x) & wanted, default).AsSingle();
                Vector128.AndNot(Vector128<float>.One, outside).Store(to + x);
            }
        }
    }

    /// <summary>Σ weight × value. The weights' slack must be zero.</summary>
    public static float Dot(Plane<float> weights, Plane<float> values)
    {
        Vector128<float> sum = default;
        for (int y = 0; y < weights.Height; y++)
        {
            float* weight = weights.Row(y), value = values.Row(y);
            for (nint x = 0, width = weights.Width; x < width; x += 4)
                sum += Vector128.Load(weight + x) * Vector128.Load(value + x);
        }

        return Lanes.Total(sum);
    }

    /// <summary>The plane's slack must be zero.</summary>
    public static float Sum(Plane<float> values)
    {
        Vector128<float> sum = default;
        for (int y = 0; y < values.Height; y++)
        {
            float* value = values.Row(y);
            for (nint x = 0, width = values.Width; x < width; x += 4)
                sum += Vector128.Load(value + x);
        }

        return Lanes.Total(sum);
    }

    /// <summary>The smallest box that holds every value above <paramref name="level"/>. The slack must not be above it.</summary>
    public static Box BoundsAbove(Plane<float> values, float level)
    {
        Vector128<float> levels = Vector128.Create(level);
        Box bounds = default;
        for (int y = 0; y < values.Height; y++)
        {
            float* value = values.Row(y);
            for (int x = 0; x < values.Width; x += 4)
            {
                uint above = Vector128.GreaterThan(Vector128.Load(value + x), levels).ExtractMostSignificantBits();
                (int first, int last) = ((int)uint.TrailingZeroCount(above), (int)uint.Log2(above));
                bounds = above == 0 ? bounds : bounds.Union(new Box(x + first, y, x + last + 1, y + 1));
            }
        }

        return bounds;
    }

    /// <summary>The 3 × 3 binomial mean. It reads the source's border.</summary>
    public static void Smooth(Plane<float> source, Plane<float> destination)
    {
        // Down each column of vectors, so that a row's sum across is found once for its three uses.
        nint stride = source.Stride, toStride = destination.Stride;
        for (int x = 0; x < destination.Width; x += 4)
        {
            float* from = source.Origin + x, to = destination.Origin + x;
            Vector128<float> above = Across(from - stride), middle = Across(from);
            for (int left = destination.Height; left > 0; left--, to += toStride)
            {
                Vector128<float> below = Across(from += stride);
                ((above + below + middle + middle) * (1f / 16)).Store(to);
                above = middle;
                middle = below;
            }
        }

        [MethodImpl(Lanes.Inline)]
        static Vector128<float> Across(float* at) => Vector128.Load(at - 1) + Vector128.Load(at + 1) + Vector128.Load(at) * 2;
    }

    /// <summary>Sums 2 × 2 blocks. At an odd size it reads the source's border.</summary>
    public static void Restrict(Plane<float> fine, Plane<float> coarse)
    {
        for (int y = 0; y < coarse.Height; y++)
        {
            float* upper = fine.Row(2 * y), lower = fine.Row(2 * y + 1), to = coarse.Row(y);
            for (nint x = 0, width = coarse.Width; x < width; x += 4)
            {
                Vector128<float> left = Vector128.Load(upper + 2 * x) + Vector128.Load(lower + 2 * x);
                Vector128<float> right = Vector128.Load(upper + 2 * x + 4) + Vector128.Load(lower + 2 * x + 4);
                (Lanes.Evens(left, right) + Lanes.Odds(left, right)).Store(to + x);
            }
        }
    }

    /// <summary>Doubles the size by bilinear interpolation between cell centres. It reads the source's border.</summary>
    public static void Prolong(Plane<float> coarse, Plane<float> fine)
    {
        for (int y = 0; y < fine.Height; y++)
        {
            float* near = coarse.Row(y / 2), far = coarse.Row(y / 2 + (y & 1) * 2 - 1), to = fine.Row(y);
            for (nint x = 0, width = fine.Width; 2 * x < width; x += 4)
            {
                Vector128<float> centre = Between(near + x, far + x) * 0.75f;
                Vector128<float> even = centre + Between(near + x - 1, far + x - 1) * 0.25f;
                Vector128<float> odd = centre + Between(near + x + 1, far + x + 1) * 0.25f;
                Lanes.ZipLower(even, odd).Store(to + 2 * x);
                Lanes.ZipUpper(even, odd).Store(to + 2 * x + 4);
            }
        }

        static Vector128<float> Between(float* near, float* far) => Vector128.Load(near) * 0.75f + Vector128.Load(far) * 0.25f;
    }
}
