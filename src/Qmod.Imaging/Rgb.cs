namespace Qmod.Imaging;

public readonly record struct Rgb(byte Red, byte Green, byte Blue)
{
    /// <summary>The colour of masks in overlays.</summary>
    public static Rgb Alarm => new(255, 32, 32);
}
