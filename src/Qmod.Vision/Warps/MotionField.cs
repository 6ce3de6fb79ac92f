using System.Numerics;

namespace Qmod.Vision;

/// <summary>A displacement v per cell, in pixels. The warp is w(x) = x + v(x).</summary>
public readonly record struct MotionField(Plane<float> X, Plane<float> Y)
{
    public int Columns => X.Width;

    public int Rows => X.Height;

    public Vector2 this[int column, int row]
    {
        get => new(X[column, row], Y[column, row]);
        set => (X[column, row], Y[column, row]) = (value.X, value.Y);
    }

    public static MotionField Take(PlanePool pool, int columns, int rows) =>
        new(pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));

    public static MotionField[] TakeMany(PlanePool pool, int columns, int rows, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Take(pool, columns, rows))];

    public MotionField Window(Box cells) => new(X.Window(cells), Y.Window(cells));

    public MotionField Resized(int columns, int rows) => new(X.Resized(columns, rows), Y.Resized(columns, rows));

    public void Fill(Vector2 displacement)
    {
        X.Fill(displacement.X);
        Y.Fill(displacement.Y);
    }

    public void CopyTo(MotionField destination)
    {
        X.CopyTo(destination.X);
        Y.CopyTo(destination.Y);
    }

    public void Add(MotionField other, float factor)
    {
        Grid.AddScaled(other.X, factor, X);
        Grid.AddScaled(other.Y, factor, Y);
    }

    public void ExtendBorder()
    {
        X.ExtendBorder();
        Y.ExtendBorder();
    }
}
