namespace Qmod.Vision;

/// <summary>A rectangle of pixels. <see cref="Right"/> and <see cref="Bottom"/> lie just outside it.</summary>
public readonly record struct Box(int Left, int Top, int Right, int Bottom)
{
    public int Width => Right - Left;

    public int Height => Bottom - Top;

    public bool IsEmpty => Right <= Left || Bottom <= Top;

    public int Area => IsEmpty ? 0 : Width * Height;

    public Box Scale(int factor) => new(Left * factor, Top * factor, Right * factor, Bottom * factor);

    public Box Shift(int x, int y) => new(Left + x, Top + y, Right + x, Bottom + y);

    public Box Union(Box other) => IsEmpty ? other : other.IsEmpty ? this : new(
        Math.Min(Left, other.Left), Math.Min(Top, other.Top), Math.Max(Right, other.Right), Math.Max(Bottom, other.Bottom));

    public Box Grow(int margin) => new(Left - margin, Top - margin, Right + margin, Bottom + margin);

    public Box Intersect(Box other) => new(
        Math.Max(Left, other.Left), Math.Max(Top, other.Top), Math.Min(Right, other.Right), Math.Min(Bottom, other.Bottom));
}
