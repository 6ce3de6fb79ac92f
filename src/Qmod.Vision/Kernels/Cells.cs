namespace Qmod.Vision;

/// <summary>Motion, residuals and evidence are kept per cell of 4 × 4 pixels: four cells span one vector of pixels.</summary>
public static class Cells
{
    public const int Side = 4;
    public const int Pixels = Side * Side;

    /// <summary>Pictures that are searched or warped have this much border, so that no kernel has an edge case.</summary>
    public const int PictureBorder = 16;

    public static int Count(int pixels) => (pixels + Side - 1) / Side;

    public static Plane<float> TakeGrid(this PlanePool pool, int columns, int rows) => pool.Take<float>(columns, rows, border: 2);

    public static Plane<byte> TakePicture(this PlanePool pool, int width, int height) =>
        pool.Take<byte>(width, height, PictureBorder);
}
