using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Functions of one or two planes, cell by cell. The destination may be one of the sources.</summary>
public static unsafe class Pointwise
{
    private interface IOperation
    {
        Vector128<float> Apply(Vector128<float> left, Vector128<float> right);
    }

    public static void Max(Plane<float> left, Plane<float> right, Plane<float> destination) =>
        Map(left, right, default(Larger), destination);

    public static void Min(Plane<float> left, Plane<float> right, Plane<float> destination) =>
        Map(left, right, default(Smaller), destination);

    public static void Clamp(Plane<float> source, float low, float high, Plane<float> destination) =>
        Map(source, source, new Clamped(low, high), destination);

    /// <summary>numerator / (denominator + floor).</summary>
    public static void Divide(Plane<float> numerator, Plane<float> denominator, float floor, Plane<float> destination) =>
        Map(numerator, denominator, new Quotient(floor), destination);

    /// <summary>The <see cref="Lanes.RoughLog(Vector128{float})"/> of max(source, 0) + floor.</summary>
    public static void Log(Plane<float> source, float floor, Plane<float> destination) =>
        Map(source, source, new Logarithm(floor), destination);

    /// <summary>min(|left − right|, limit).</summary>
    public static void Difference(Plane<float> left, Plane<float> right, float limit, Plane<float> destination) =>
        Map(left, right, new TruncatedDifference(limit), destination);

    /// <summary>√(x² + y²).</summary>
    public static void Length(Plane<float> x, Plane<float> y, Plane<float> destination) =>
        Map(x, y, default(Hypotenuse), destination);

    /// <summary>Moves <paramref name="destination"/> towards <paramref name="source"/> by each cell's share.</summary>
    public static void Blend(Plane<float> source, Plane<float> share, Plane<float> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            float* from = source.Row(y), part = share.Row(y), to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
            {
                Vector128<float> old = Vector128.Load(to + x);
                (old + (Vector128.Load(from + x) - old) * Vector128.Load(part + x)).Store(to + x);
            }
        }
    }

    private static void Map<T>(Plane<float> left, Plane<float> right, T operation, Plane<float> destination)
        where T : struct, IOperation
    {
        for (int y = 0; y < destination.Height; y++)
        {
            float* first = left.Row(y), second = right.Row(y), to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
                operation.Apply(Vector128.Load(first + x), Vector128.Load(second + x)).Store(to + x);
        }
    }

    private readonly struct Larger : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) => Vector128.MaxNative(left, right);
    }

    private readonly struct Smaller : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) => Vector128.MinNative(left, right);
    }

    private readonly struct Clamped(float low, float high) : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) =>
            Lanes.Clamp(left, Vector128.Create(low), Vector128.Create(high));
    }

    private readonly struct Quotient(float floor) : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) => left / (right + Vector128.Create(floor));
    }

    private readonly struct Logarithm(float floor) : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) =>
            Lanes.RoughLog(Vector128.MaxNative(left, default) + Vector128.Create(floor));
    }

    private readonly struct TruncatedDifference(float limit) : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) =>
            Vector128.MinNative(Vector128.Abs(left - right), Vector128.Create(limit));
    }

    private readonly struct Hypotenuse : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public Vector128<float> Apply(Vector128<float> left, Vector128<float> right) =>
            Vector128.Sqrt(Lanes.SquaredLength(left, right));
    }
}
