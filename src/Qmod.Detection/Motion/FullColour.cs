namespace Qmod.Detection;

/// <summary>Luma, blue and red of one size.</summary>
internal readonly record struct ColourPlanes(Plane<byte> Luma, Plane<byte> Blue, Plane<byte> Red);

/// <summary>One frame's luma, blue and red, all at the working size and with borders, ready to be warped.</summary>
internal sealed class FullColour(PlanePool pool, int width, int height)
{
    public Plane<byte>[] Channels { get; } = [.. Enumerable.Range(0, 3).Select(_ => pool.TakePicture(width, height))];

    public ColourPlanes Window(Box pixels) =>
        new(Channels[0].Window(pixels), Channels[1].Window(pixels), Channels[2].Window(pixels));

    public void Load(YuvImage picture)
    {
        picture.Luma.CopyTo(Channels[0]);
        picture.Blue.ExtendBorder();
        picture.Red.ExtendBorder();
        Resampling.Double(picture.Blue, Channels[1]);
        Resampling.Double(picture.Red, Channels[2]);
        foreach (Plane<byte> channel in Channels)
            channel.ExtendBorder();
    }
}
