namespace Qmod.Imaging;

/// <summary>One byte a pixel, row after row, unpadded.</summary>
public sealed record GreyImage(int Width, int Height, byte[] Pixels);
