using System.Numerics;
using CsCheck;

namespace Qmod.Vision.Tests;

/// <summary>Seeded pictures, grids and fields from one pool.</summary>
internal sealed class Samples(int seed) : IDisposable
{
    public PlanePool Pool { get; } = new();

    public Random Random { get; } = new(seed);

    /// <summary>Runs a check at every width up to past two vectors, each with a height and a seed that CsCheck draws.</summary>
    public static void AtEveryWidth(Action<Samples, int, int> check, int widest = 35)
    {
        PCG source = new(1, 2016);
        for (int width = 1; width <= widest; width++)
        {
            (int height, int seed) = Gen.Select(Gen.Int[1, 7], Gen.Int).Generate(source, null, out _);
            using Samples samples = new(seed);
            check(samples, width, height);
        }
    }

    public static void Each(int width, int height, Action<int, int> visit)
    {
        for (int i = 0; i < width * height; i++)
            visit(i % width, i / width);
    }

    public static T Nearest<T>(Plane<T> plane, int x, int y) where T : unmanaged =>
        plane[Math.Clamp(x, 0, plane.Width - 1), Math.Clamp(y, 0, plane.Height - 1)];

    public static double Bilinear<T>(Plane<T> plane, double x, double y) where T : unmanaged, INumber<T>
    {
        int left = (int)Math.Floor(x), top = (int)Math.Floor(y);
        double At(int column, int row) => double.CreateChecked(Nearest(plane, column, row));
        return double.Lerp(
            double.Lerp(At(left, top), At(left + 1, top), x - left),
                double.Lerp(At(left, top + 1), At(left + 1, top + 1), x - left), y - top);
    }

    public Plane<byte> Picture(int width, int height, Func<int, int, double>? value = null)
    {
        Plane<byte> picture = Pool.TakePicture(width, height);
        Each(width, height, (x, y) =>
            picture[x, y] = (byte)Math.Clamp(Math.Round(value?.Invoke(x, y) ?? Random.Next(256)), 0, 255));
        picture.ExtendBorder();
        return picture;
    }

    public Plane<float> Grid(int columns, int rows, Func<int, int, float> value)
    {
        Plane<float> grid = Pool.TakeGrid(columns, rows);
        Each(columns, rows, (x, y) => grid[x, y] = value(x, y));
        return grid;
    }

    public Plane<float> Grid(int columns, int rows, float range = 1) =>
        Grid(columns, rows, (_, _) => (Random.NextSingle() * 2 - 1) * range);

    public MotionField Field(int columns, int rows, float range = 0) =>
        new(Grid(columns, rows, range), Grid(columns, rows, range));

    /// <summary>A brightness with detail at several scales that can be read anywhere, so that true warps are exact.</summary>
    public Func<double, double, double> Pattern()
    {
        (double X, double Y, double Phase)[] waves = [.. Enumerable.Range(0, 24).Select(index =>
        {
            (double sine, double cosine) = Math.SinCos(Random.NextDouble() * Math.Tau);
            double frequency = 0.06 * Math.Pow(1.125, index);
            return (frequency * cosine, frequency * sine, Random.NextDouble() * Math.Tau);
        })];
        return (x, y) =>
        {
            double sum = 128;
            foreach ((double alongX, double alongY, double phase) in waves)
                sum += 6 * Math.Sin(alongX * x + alongY * y + phase);
            return sum;
        };
    }

    public TexturePyramid Texture(Plane<byte> luma)
    {
        TexturePyramid pyramid = new(Pool, luma.Width, luma.Height);
        TextureFilter filter = new(Pool, luma.Width, luma.Height);
        filter.BuildFinest(luma, pyramid[0], Workers.Alone);
        filter.BuildCoarser(pyramid, Workers.Alone);
        return pyramid;
    }

    public void Dispose() => Pool.Dispose();
}
