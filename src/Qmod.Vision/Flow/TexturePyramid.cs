namespace Qmod.Vision;

/// <summary>A picture's texture at full size and at each half of that, down to a few patches across.</summary>
public sealed class TexturePyramid
{
    private const int SmallestSide = 10;

    private readonly Plane<byte>[] levels;

    public TexturePyramid(PlanePool pool, int width, int height) =>
        levels = [.. Sizes(width, height).Select(size => pool.TakePicture(size.Width, size.Height))];

    public int Depth => levels.Length;

    public Plane<byte> this[int level] => levels[level];

    public static IEnumerable<(int Width, int Height)> Sizes(int width, int height)
    {
        do
        {
            yield return (width, height);
            (width, height) = ((width + 1) / 2, (height + 1) / 2);
        }
        while (Math.Min(width, height) >= SmallestSide);
    }
}
